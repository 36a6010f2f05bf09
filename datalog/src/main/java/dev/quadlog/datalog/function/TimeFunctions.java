package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.JenaCode.jena;
import static dev.quadlog.datalog.function.JenaCode.unary;

import org.apache.jena.sparql.expr.E_DateTimeDay;
import org.apache.jena.sparql.expr.E_DateTimeHours;
import org.apache.jena.sparql.expr.E_DateTimeMinutes;
import org.apache.jena.sparql.expr.E_DateTimeMonth;
import org.apache.jena.sparql.expr.E_DateTimeSeconds;
import org.apache.jena.sparql.expr.E_DateTimeTZ;
import org.apache.jena.sparql.expr.E_DateTimeTimezone;
import org.apache.jena.sparql.expr.E_DateTimeYear;
import org.apache.jena.sparql.expr.E_Now;
import org.jspecify.annotations.Nullable;

/** The functions on dates and times. */
final class TimeFunctions {

  private TimeFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "now" -> function(0, jena(unused -> new E_Now())).with(Purity.CLOCK);
      case "year" -> function(1, unary(E_DateTimeYear::new)).with(NumericResult.NO_FLOAT);
      case "month" -> function(1, unary(E_DateTimeMonth::new)).with(NumericResult.NO_FLOAT);
      case "day" -> function(1, unary(E_DateTimeDay::new)).with(NumericResult.NO_FLOAT);
      case "hours" -> function(1, unary(E_DateTimeHours::new)).with(NumericResult.NO_FLOAT);
      case "minutes" -> function(1, unary(E_DateTimeMinutes::new)).with(NumericResult.NO_FLOAT);
      case "seconds" -> function(1, unary(E_DateTimeSeconds::new)).with(NumericResult.NO_FLOAT);
      case "timezone" -> function(1, unary(E_DateTimeTimezone::new));
      case "tz" -> function(1, unary(E_DateTimeTZ::new));
      default -> null;
    };
  }
}
