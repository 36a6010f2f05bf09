package dev.quadlog.sparql.translate;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.storage.regex.Regex;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * REGEX and REPLACE. Jena's parser refuses a constant pattern that is not Java's, although XPath
 * may allow it. Such a text is parsed again with IRIs in the place of the two keywords.
 */
public final class PatternCalls {
  private static final String NAMESPACE = "urn:quadlog:function:";
  private static final Pattern KEYWORD =
      Pattern.compile(
          SizeLimits.TOKEN.pattern() + "|(?<![\\w:?$-])(?<keyword>(?i:regex|replace))(?=\\s*+\\()");

  private PatternCalls() {}

  public static String hideFromJena(String text) {
    return KEYWORD
        .matcher(text)
        .replaceAll(
            token -> {
              String keyword = token.group(token.groupCount());
              return keyword == null
                  ? "$0"
                  : "<" + NAMESPACE + keyword.toLowerCase(Locale.ROOT) + ">";
            });
  }

  /** The keyword that an IRI stands for, or else the IRI. */
  static String builtin(String iri) {
    return iri.equals(NAMESPACE + "regex") || iri.equals(NAMESPACE + "replace")
        ? iri.substring(NAMESPACE.length())
        : iri;
  }

  /** Throws if a call of one of them has a constant pattern that is invalid. */
  static void check(Call call) {
    if (!(call.is("regex") || call.is("replace")) || call.arguments().size() < 2) {
      return;
    }
    int position = call.is("regex") ? 2 : 3;
    String pattern = text(call.argument(1));
    String flags = position < call.arguments().size() ? text(call.argument(position)) : "";
    try {
      if (pattern != null && flags != null) {
        Regex.compile(pattern, flags, new Cancellation());
      }
    } catch (PatternSyntaxException e) {
      throw new QuadlogException(
          "the regular expression \"" + pattern + "\" is invalid: " + e.getDescription(), e);
    }
  }

  private static @Nullable String text(Expression argument) {
    return argument instanceof Constant constant
            && constant.node().isLiteral()
            && Value.of(constant.node()) instanceof StringValue string
            && string.tag().isEmpty()
        ? string.text()
        : null;
  }
}
