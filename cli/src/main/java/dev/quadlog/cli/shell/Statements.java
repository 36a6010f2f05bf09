package dev.quadlog.cli.shell;

import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Optional;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts lines into statements. Datalog ends in a full stop. SPARQL has no end of its own: it ends at
 * a semicolon or an empty line, or once it is whole and the next line, if there is one by then,
 * does not continue it.
 */
final class Statements {
  private static final String QUERIES = "SELECT|ASK|CONSTRUCT|DESCRIBE";
  private static final String UPDATES = "INSERT|DELETE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY";
  private static final Pattern SPARQL =
      Pattern.compile(
          "(?i)\\s*(\\.(explain|translate)\\s+\\S|(PREFIX|BASE|VERSION|%s|%s)(?![\\w:])(?!\\((?!.*[?$*]\\w*[\\s)])))"
              .formatted(QUERIES, UPDATES));
  private static final Pattern FORM =
      Pattern.compile("(?i)(?<![\\w:?$.-])(%s|(%s))(?![\\w:-])".formatted(QUERIES, UPDATES));
  private static final Pattern CONTINUATION =
      Pattern.compile(
          "(?i)\\s*([{(;#?$<]|(ORDER|GROUP|HAVING|LIMIT|OFFSET|VALUES|WHERE|FROM|INTO|TO|ASC|DESC)(?![\\w:]))(?<!\\?(?=-))(?!F\\b)");
  private static final Pattern WANTS_MORE =
      Pattern.compile(
          "(?i)(?<![\\w:?$])(ORDER|GROUP|BY|HAVING|LIMIT|OFFSET|WHERE|FROM|INTO|TO|DATA|GRAPH|VALUES(\\s+[?$]\\w+)?|%s|%s)\\s*$"
              .formatted(QUERIES, UPDATES));
  private static final Pattern PROLOGUE =
      Pattern.compile("(?i)(\\s*PREFIX\\s+[^\\s:]*:\\s*<[^<>]*>\\s*[.;]?)+\\s*");
  private static final Pattern COMMENT = Pattern.compile("\\s*((%|#(?!F\\b)).*)?");
  private static final Pattern QUESTION = Pattern.compile("(?s)\\?-.*?(\\.(?!\\S)|$)");
  private static final int TAIL = 200;

  private final Queue<Statement> ready = new ArrayDeque<>();
  private final StringBuilder text = new StringBuilder();
  private Code code = new Code('%');
  private boolean sparql;
  private int line;
  private int start;

  void add(String next) {
    line++;
    if (isOpen()
        && sparql
        && code.isLevel()
        && (next.isBlank() || (isWhole() && !CONTINUATION.matcher(next).lookingAt()))) {
      if (next.isBlank() && !isWhole()) {
        append(next);
        return;
      }
      end();
    }
    if (!isOpen()) {
      if (COMMENT.matcher(next).matches()) {
        return;
      }
      start = line;
      sparql = SPARQL.matcher(next).lookingAt();
      if (!sparql && next.stripLeading().startsWith(".")) {
        ready.add(new Statement(Statement.Kind.COMMAND, next.strip(), start));
        return;
      }
      code = new Code(sparql ? '#' : '%');
    }
    append(next);
    if (code.isLevel()
        && (code.last() == (sparql ? ';' : '.')
            || (sparql && line == start && PROLOGUE.matcher(code.mask()).matches()))) {
      end();
    }
  }

  private void append(String next) {
    text.append(next).append('\n');
    code.add(next);
  }

  /** No more input is at hand, so SPARQL that is whole runs now. */
  void pause() {
    if (isOpen() && sparql && code.isLevel() && isWhole()) {
      end();
    }
  }

  /** Whether a statement has begun and not ended. */
  boolean isOpen() {
    return !text.isEmpty();
  }

  private boolean isWhole() {
    String mask = code.mask();
    Matcher form = FORM.matcher(mask);
    if (!form.find()
        || WANTS_MORE.matcher(mask.substring(Math.max(0, mask.length() - TAIL))).find()) {
      return false;
    }
    return switch (form.group(1).toUpperCase(Locale.ROOT)) {
      case "SELECT", "ASK" -> mask.indexOf('{') >= 0;
      case "CONSTRUCT", "INSERT", "DELETE", "WITH" ->
          mask.matches("(?is).*(?<![\\w:?$])(WHERE|DATA)\\s*\\{.*")
              || (code.groups() > 1 && form.group(2) == null);
      default -> true;
    };
  }

  /** Ends the open statement, whole or not. */
  void end() {
    String mask = code.mask();
    if (!isOpen()) {
      return;
    }
    if (sparql) {
      String whole =
          (code.last() == ';' ? text.substring(0, mask.lastIndexOf(';')) : text.toString())
              .stripTrailing();
      Matcher form = FORM.matcher(mask);
      if (whole.stripLeading().startsWith(".")) {
        ready.add(new Statement(Statement.Kind.COMMAND, whole.strip(), start));
      } else if (PROLOGUE.matcher(mask).matches()) {
        ready.add(new Statement(Statement.Kind.COMMAND, ".prefixes " + whole, start));
      } else {
        ready.add(
            new Statement(
                form.find() && form.group(2) != null ? Statement.Kind.UPDATE : Statement.Kind.QUERY,
                whole,
                start));
      }
    } else {
      int from = 0;
      for (Matcher question = QUESTION.matcher(mask); question.find(); from = question.end()) {
        datalog(Statement.Kind.RULES, from, question.start(), mask);
        datalog(Statement.Kind.QUESTION, question.start(), question.end(), mask);
      }
      datalog(Statement.Kind.RULES, from, mask.length(), mask);
    }
    text.setLength(0);
  }

  private void datalog(Statement.Kind kind, int from, int to, String mask) {
    if (!mask.substring(from, to).isBlank()) {
      ready.add(
          new Statement(
              kind,
              text.substring(from, to).stripTrailing(),
              start + (int) mask.chars().limit(from).filter(c -> c == '\n').count()));
    }
  }

  Optional<Statement> poll() {
    return Optional.ofNullable(ready.poll());
  }
}
