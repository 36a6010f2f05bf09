package dev.quadlog.cli.shell;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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

  private final Deque<Statement> ready = new ArrayDeque<>();
  private final boolean pasted;
  private final StringBuilder text = new StringBuilder();
  private Code code = new Code('%');
  private boolean sparql;
  private int line;
  private int start;

  /** Whether the last statement is an update that ended at a semicolon, which may go on. */
  private boolean chained;

  private boolean afterPrologue;

  /** The declarations within the last request, which the session gets after it. */
  private final List<Statement> later = new ArrayList<>();

  private Statements(boolean pasted) {
    this.pasted = pasted;
  }

  /** For a script, in which a semicolon ends an update. */
  static Statements ofScript() {
    return new Statements(false);
  }

  /**
   * For what a terminal gives at once, in which operations with semicolons between are one request.
   */
  static Statements ofEntry() {
    return new Statements(true);
  }

  /** Whether a further operation would belong to the last request. */
  boolean isChained() {
    return chained;
  }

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
        endRequest();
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
    String whole =
        (sparql && code.last() == ';' ? text.substring(0, mask.lastIndexOf(';')) : text.toString())
            .stripTrailing();
    if (chained && continuesRequest(whole, mask)) {
      extendRequest(whole, PROLOGUE.matcher(mask).matches());
    } else if (sparql) {
      endRequest();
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
      afterPrologue = false;
      chained = pasted && ready.getLast().kind() == Statement.Kind.UPDATE && code.last() == ';';
    } else {
      endRequest();
      int from = 0;
      for (Matcher question = QUESTION.matcher(mask); question.find(); from = question.end()) {
        datalog(Statement.Kind.RULES, from, question.start(), mask);
        datalog(Statement.Kind.QUESTION, question.start(), question.end(), mask);
      }
      datalog(Statement.Kind.RULES, from, mask.length(), mask);
    }
    text.setLength(0);
  }

  /**
   * Text that is neither a query nor a whole clause may be a mistyped operation, which must stop
   * the request.
   */
  private boolean continuesRequest(String whole, String mask) {
    Matcher form = FORM.matcher(mask);
    return sparql
        ? !whole.stripLeading().startsWith(".") && (!form.find() || form.group(2) != null)
        : code.last() != '.';
  }

  /** The operation keeps its line, so that an error names the right one. */
  private void extendRequest(String operation, boolean prologue) {
    Statement request = ready.removeLast();
    if (prologue) {
      // What follows the request may use the prefixes too.
      later.add(new Statement(Statement.Kind.COMMAND, ".prefixes " + operation, start));
    }
    long breaks = start - request.line() - request.text().chars().filter(c -> c == '\n').count();
    ready.add(
        new Statement(
            Statement.Kind.UPDATE,
            request.text() + "\n".repeat((int) breaks) + (afterPrologue ? "" : "; ") + operation,
            request.line()));
    afterPrologue = prologue;
    chained = prologue || code.last() == ';';
  }

  private void endRequest() {
    chained = false;
    ready.addAll(later);
    later.clear();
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
    if (ready.isEmpty()) {
      endRequest();
    }
    return Optional.ofNullable(ready.poll());
  }
}
