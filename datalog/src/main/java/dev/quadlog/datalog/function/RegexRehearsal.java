package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression can run for ever, and cannot be interrupted. So one that has room to
 * backtrack is first tried on a text that polls for cancellation whenever it is read.
 */
final class RegexRehearsal {
  /** What a function does with its regular expression. */
  enum Use {
    MATCH,
    REPLACE
  }

  private static final Pattern RISKY = Pattern.compile("(?s)\\)[*+{]|[*+{].*[*+{].*[*+{]");

  private final boolean replaces;
  private final Cancellation cancellation;
  private String source = "";
  private @Nullable Pattern pattern;

  RegexRehearsal(Use use, Cancellation cancellation) {
    replaces = use == Use.REPLACE;
    this.cancellation = cancellation;
  }

  void run(NodeValue[] arguments) {
    int flags = replaces ? 3 : 2;
    if (arguments.length < 2 || !Arrays.stream(arguments).allMatch(NodeValue::isLiteral)) {
      return;
    }
    String modes = arguments.length > flags ? text(arguments[flags]) : "";
    String wanted =
        modes.matches("[smix]+")
            ? "(?" + modes + ")" + text(arguments[1])
            : modes.isEmpty() ? text(arguments[1]) : "";
    if (!wanted.equals(source)) {
      source = wanted;
      pattern = null;
      pattern = RISKY.matcher(wanted).find() ? Pattern.compile(wanted) : null;
    }
    if (pattern != null) {
      Matcher matcher = pattern.matcher(new Polling(text(arguments[0]), cancellation));
      for (boolean found = matcher.find(); found && replaces; ) {
        found = matcher.find();
      }
    }
  }

  private static String text(NodeValue literal) {
    return literal.asNode().getLiteralLexicalForm();
  }

  private record Polling(String text, Cancellation cancellation) implements CharSequence {
    @Override
    public char charAt(int index) {
      cancellation.check();
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
