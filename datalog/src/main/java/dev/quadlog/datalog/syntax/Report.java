package dev.quadlog.datalog.syntax;

import static java.util.stream.Collectors.joining;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Origin;
import java.util.List;
import java.util.stream.Stream;

/** Words what a {@link Check} has found. */
public final class Report {
  /** So many facts are shown; a reader needs to fetch one more. */
  public static final int SHOWN = 5;

  private Report() {}

  /** Throws if the check is fatal, and otherwise returns the warning. */
  public static String of(Check check, List<List<Constant>> facts, Printer printer) {
    Origin origin = check.witness().origin();
    StringBuilder text =
        new StringBuilder(
            check.fatal()
                ? origin.place() + ": " + check.message() + ": " + origin.text()
                : check.message() + ":");
    for (List<Constant> fact : facts.subList(0, Math.min(SHOWN, facts.size()))) {
      Stream<String> parts =
          check.fatal()
              ? check.evidence(fact).stream().map(printer::fact)
              : fact.stream().map(printer::expression);
      text.append("\n  ").append(parts.collect(joining(check.fatal() ? ", " : " ")));
    }
    text.append(facts.size() > SHOWN ? "\n  and more" : "");
    if (check.fatal()) {
      throw new QuadlogException(text.toString().stripTrailing());
    }
    return text.toString();
  }
}
