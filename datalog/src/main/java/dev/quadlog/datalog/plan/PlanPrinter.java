package dev.quadlog.datalog.plan;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Printer;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;

/** Writes a plan with one operator on each line, in the order in which rows pass them. */
public final class PlanPrinter {
  private static final int ROWS_COLUMN = 76;

  private final Printer printer;
  private final Function<Pipeline.Stage, OptionalLong> realRows;
  private final StringBuilder text = new StringBuilder();
  private final Set<Source> printed = Collections.newSetFromMap(new IdentityHashMap<>());

  private PlanPrinter(Printer printer, Function<Pipeline.Stage, OptionalLong> realRows) {
    this.printer = printer;
    this.realRows = realRows;
  }

  public static String print(
      Pipeline plan, Printer printer, Function<Pipeline.Stage, OptionalLong> realRows) {
    PlanPrinter plans = new PlanPrinter(printer, realRows);
    plans.pipeline(plan, "  ");
    return plans.text.toString();
  }

  private void pipeline(Pipeline pipeline, String indent) {
    for (Pipeline.Stage stage : pipeline.stages()) {
      String line = indent + describe(stage);
      text.append(line).append(" ".repeat(Math.max(2, ROWS_COLUMN - line.length())));
      text.append(
          String.format(Locale.ROOT, stage.rows() < 1e12 ? "~%,.0f" : "~%.0e", stage.rows()));
      realRows
          .apply(stage)
          .ifPresent(n -> text.append(String.format(Locale.ROOT, ", real %,d", n)));
      text.append('\n');
      children(stage.operator(), indent + "  ");
    }
  }

  private void children(Operator operator, String indent) {
    if (operator instanceof Operator.HashJoin join) {
      source(join.source(), indent);
    } else if (operator instanceof Operator.Union union) {
      union.branches().forEach(branch -> titled("rule", branch, indent));
    } else if (operator instanceof Operator.Apply apply) {
      pipeline(apply.inner(), indent);
    } else if (operator instanceof Operator.Group group) {
      pipeline(group.child(), indent);
    } else if (operator instanceof Operator.Sort sort) {
      pipeline(sort.child(), indent);
    } else if (operator instanceof Operator.Slice slice) {
      pipeline(slice.child(), indent);
    }
  }

  private void source(Source source, String indent) {
    if (!printed.add(source)) {
      text.append(indent).append("the same table as above\n");
    } else if (source instanceof Source.Facts facts) {
      text.append(indent).append("facts: ").append(facts.facts().size()).append('\n');
    } else if (source instanceof Source.Derived derived) {
      List<Variable> keys = derived.pipeline().input();
      titled(
          keys.isEmpty() ? "table" : "table, once for each " + list(keys),
          derived.pipeline(),
          indent);
    } else if (source instanceof Source.Recursive recursive) {
      String keys = recursive.keys().isEmpty() ? "" : ", from the keys in " + recursive.seed();
      text.append(indent)
          .append("fixpoint of ")
          .append(recursive.answer())
          .append(keys)
          .append('\n');
      for (Source.Variant variant : recursive.variants()) {
        Pipeline pipeline = variant.pipeline();
        String head = variant.head() + "(" + list(pipeline.output()) + ")";
        String delta = " from new " + variant.delta() + "(" + list(pipeline.input()) + ")";
        titled(variant.delta() == null ? head : head + delta, pipeline, indent + "  ");
      }
    }
  }

  private void titled(String title, Pipeline pipeline, String indent) {
    text.append(indent).append(title).append('\n');
    pipeline(pipeline, indent + "  ");
  }

  private String describe(Pipeline.Stage stage) {
    Operator operator = stage.operator();
    if (operator instanceof Operator.IndexJoin join) {
      StringBuilder order = new StringBuilder();
      join.columns()
          .forEach(
              c -> order.append(join.atom().isStatement() ? "SPOG".substring(c, c + 1) : c + 1));
      boolean scan = join.atom().columns(Constant.class::isInstance).size() == join.prefix();
      return (scan ? "scan " : "index join ") + order + " " + printer.literal(join.atom());
    } else if (operator instanceof Operator.HashJoin join) {
      return "hash join " + printer.literal(join.atom());
    } else if (operator instanceof Operator.Union union) {
      return "union " + printer.literal(union.atom());
    } else if (operator instanceof Operator.Apply apply) {
      return apply.mode().name().toLowerCase(Locale.ROOT) + " join";
    } else if (operator instanceof Operator.Filter filter) {
      return "filter " + printer.literal(filter.test());
    } else if (operator instanceof Operator.Assign assign) {
      return "assign " + printer.literal(new Equality(assign.target(), assign.value()));
    } else if (operator instanceof Operator.Distinct distinct) {
      return (distinct.exact() ? "distinct " : "reduce ") + list(distinct.key());
    } else if (operator instanceof Operator.Group group) {
      String aggregates =
          group.aggregations().stream().map(printer::literal).collect(joining(", "));
      return "group "
          + (group.key().isEmpty() ? "all" : "by " + list(group.key()))
          + ": "
          + aggregates;
    } else if (operator instanceof Operator.Running running) {
      return "running " + printer.literal(running.aggregation());
    } else if (operator instanceof Operator.Sort sort) {
      return sort.order().stream()
          .map(
              key ->
                  (key.descending() ? "-" : "")
                      + printer.expression(stage.output().get(key.column())))
          .collect(joining(", ", "sort by ", ""));
    } else if (operator instanceof Operator.Slice slice) {
      return "slice from "
          + slice.offset()
          + (slice.limit() == Modifiers.NO_LIMIT ? "" : ", at most " + slice.limit())
          + (slice.partition().isEmpty() ? "" : " for each " + list(slice.partition()));
    }
    return "project " + list(stage.output());
  }

  private String list(List<Variable> variables) {
    return variables.stream().map(printer::expression).collect(joining(", "));
  }
}
