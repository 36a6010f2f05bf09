package dev.quadlog.sparql;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.query.Syntax;

/** Parses SPARQL with Jena, whose own syntax has paths with {@code {n,m}}, and words its errors. */
public final class QueryParser {
  private static final Pattern PLACE =
      Pattern.compile("(?i)(?:\\s*at )?line (\\d+), column (\\d+)[.:]?\\s*");
  private static final Pattern TOKEN = Pattern.compile("(?s)Encountered \" .*? \"(.*?) \"\"");

  private QueryParser() {}

  public static Query parse(SourceText source) {
    try {
      return QueryFactory.create(source.text(), source.base(), Syntax.syntaxARQ);
    } catch (QueryException e) {
      if (e.getCause() instanceof StackOverflowError) {
        throw new QuadlogException(source.name() + ": the query is nested too deeply", e);
      }
      throw explain(source, e);
    }
  }

  private static QuadlogException explain(SourceText source, QueryException error) {
    String message = Objects.toString(error.getMessage(), "syntax error");
    String reason = PLACE.matcher(message.lines().findFirst().orElse("")).replaceAll("").strip();
    Matcher token = TOKEN.matcher(message);
    if (message.contains("<EOF>\" at")
        || message.contains("Encountered: <EOF>")
        || message.contains("Encountered <EOF>")) {
      return source.errorAt(source.text().stripTrailing().length(), "unexpected end of the query");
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
