package dev.quadlog.sparql;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.translate.PatternCalls;
import dev.quadlog.sparql.translate.SizeLimits;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.query.Syntax;
import org.apache.jena.sparql.expr.ExprException;
import org.apache.jena.update.UpdateFactory;
import org.apache.jena.update.UpdateRequest;

/** Parses SPARQL 1.2 with Jena, and words its errors. */
public final class SparqlParser {
  private static final Pattern PLACE =
      Pattern.compile("(?i)(?:\\s*at )?line (\\d+), column (\\d+)[.:]?\\s*");
  private static final Pattern TOKEN = Pattern.compile("(?s)Encountered \" .*? \"(.*?) \"\"");
  private static final Pattern END = Pattern.compile("Encountered:? \"?<EOF>");

  private SparqlParser() {}

  /** The {@code prefixes} need no declaration. */
  public static Query query(SourceText source, Map<String, String> prefixes) {
    return parse(
        source,
        (text, syntax) -> {
          Query query = new Query();
          prefixes.forEach(query::setPrefix);
          return QueryFactory.parse(query, text, source.base(), syntax);
        });
  }

  public static UpdateRequest update(SourceText source, Map<String, String> prefixes) {
    return parse(
        source,
        (text, syntax) -> {
          UpdateRequest request = new UpdateRequest();
          prefixes.forEach(request::setPrefix);
          UpdateFactory.parse(request, text, source.base(), syntax);
          return request;
        });
  }

  private static <T> T parse(SourceText source, BiFunction<String, Syntax, T> parser) {
    SizeLimits.checkNesting(source);
    return parse(
        source,
        syntax -> {
          try {
            return parser.apply(source.text(), syntax);
          } catch (ExprException notJavasPattern) {
            return parser.apply(PatternCalls.hideFromJena(source.text()), syntax);
          }
        });
  }

  private static <T> T parse(SourceText source, Function<Syntax, T> parser) {
    try {
      return parser.apply(Syntax.syntaxSPARQL_12);
    } catch (QueryException standard) {
      // Jena's own grammar has paths with {n,m}, but also accepts some text that SPARQL forbids.
      Matcher token = TOKEN.matcher(String.valueOf(standard.getMessage()));
      if (!token.lookingAt() || !token.group(1).equals("{")) {
        throw explain(source, standard);
      }
      try {
        return parser.apply(Syntax.syntaxARQ);
      } catch (QueryException extended) {
        throw explain(source, extended);
      }
    }
  }

  private static QuadlogException explain(SourceText source, QueryException error) {
    if (error.getCause() instanceof StackOverflowError) {
      return new QuadlogException(
          source.name() + ": the text is too long to parse; split it", error);
    }
    String message = Objects.toString(error.getMessage(), "syntax error");
    String reason = PLACE.matcher(message.lines().findFirst().orElse("")).replaceAll("").strip();
    Matcher token = TOKEN.matcher(message);
    if (END.matcher(message).find()) {
      return source.errorAt(source.text().stripTrailing().length(), "unexpected end of the text");
    } else if (token.lookingAt()) {
      reason = "unexpected '" + token.group(1) + "'";
    } else if (message.startsWith("Lexical error")) {
      reason = "the text before this place is no word of SPARQL";
    }
    Matcher place = PLACE.matcher(message);
    if (place.find()) {
      int line = Math.max(1, Integer.parseInt(place.group(1)));
      return source.errorAt(line, Math.max(1, Integer.parseInt(place.group(2))), reason);
    }
    return error instanceof QueryParseException parse && parse.getLine() > 0
        ? source.errorAt(parse.getLine(), Math.max(1, parse.getColumn()), reason)
        : new QuadlogException(source.name() + ": " + reason, error);
  }
}
