package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.syntax.Printer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Words a plan as a tree. */
public final class PlanPrinter {
  private final Printer printer;
  private final Function<Pipeline.Stage, Optional<PlanNode.Work>> work;
  private final Set<Source> printed = Collections.newSetFromMap(new IdentityHashMap<>());

  private PlanPrinter(Printer printer, Function<Pipeline.Stage, Optional<PlanNode.Work>> work) {
    this.printer = printer;
    this.work = work;
  }

  public static List<PlanNode> tree(
      Pipeline plan, Printer printer, Function<Pipeline.Stage, Optional<PlanNode.Work>> work) {
    return new PlanPrinter(printer, work).pipeline(plan);
  }

  private List<PlanNode> pipeline(Pipeline pipeline) {
    List<PlanNode> nodes = new ArrayList<>();
    for (Pipeline.Stage stage : pipeline.stages()) {
      nodes.add(
          new PlanNode(
              describe(stage),
              OptionalDouble.of(stage.rows()),
              work.apply(stage),
              children(stage.operator())));
    }
    return nodes;
  }

  private List<PlanNode> children(Operator operator) {
    if (operator instanceof Operator.HashJoin join) {
      return source(join.source());
    } else if (operator instanceof Operator.Intersect both) {
      return Stream.of(both.first(), both.second())
          .flatMap(scan -> pipeline(scan).stream())
          .toList();
    } else if (operator instanceof Operator.Cycle cycle) {
      return cycle.edges().stream().flatMap(scan -> pipeline(scan).stream()).toList();
    } else if (operator instanceof Operator.Union union) {
      return union.branches().stream()
          .map(branch -> PlanNode.title("rule", pipeline(branch)))
          .toList();
    } else if (operator instanceof Operator.Apply apply) {
      return pipeline(apply.inner());
    } else if (operator instanceof Operator.Group group) {
      return pipeline(group.child());
    } else if (operator instanceof Operator.Count count) {
      return count.scans().stream()
          .map(scan -> PlanNode.title("rows of " + list(scan.output()), pipeline(scan)))
          .toList();
    } else if (operator instanceof Operator.Sort sort) {
      return pipeline(sort.child());
    }
    return operator instanceof Operator.Slice slice ? pipeline(slice.child()) : List.of();
  }

  private List<PlanNode> source(Source source) {
    if (!printed.add(source)) {
      return List.of(PlanNode.title("the same table as above", List.of()));
    } else if (source instanceof Source.Facts facts) {
      return List.of(PlanNode.title("facts: " + facts.facts().size(), List.of()));
    } else if (source instanceof Source.Derived derived) {
      List<Variable> keys = derived.pipeline().input();
      return List.of(
          PlanNode.title(
              keys.isEmpty() ? "table" : "table, once for each " + list(keys),
              pipeline(derived.pipeline())));
    } else if (source instanceof Source.Recursive recursive) {
      String keys = recursive.keys().isEmpty() ? "" : ", from the keys in " + recursive.seed();
      return List.of(
          PlanNode.title(
              "fixpoint of " + recursive.answer() + keys,
              recursive.variants().stream().map(this::variant).toList()));
    }
    return List.of();
  }

  private PlanNode variant(Source.Variant variant) {
    Pipeline pipeline = variant.pipeline();
    String head = variant.head() + "(" + list(pipeline.output()) + ")";
    String delta = " from new " + variant.delta() + "(" + list(pipeline.input()) + ")";
    return PlanNode.title(variant.delta() == null ? head : head + delta, pipeline(pipeline));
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
    } else if (operator instanceof Operator.Intersect both) {
      return "intersect for " + printer.expression(both.variable());
    } else if (operator instanceof Operator.Cycle) {
      return "cycle through " + list(stage.output());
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
      return "group " + groups(group);
    } else if (operator instanceof Operator.Count count) {
      return (count.cycle().isEmpty() ? "count up a tree, " : "count around a cycle, ")
          + groups(count.joins());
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

  private String groups(Operator.Group group) {
    return (group.key().isEmpty() ? "all" : "by " + list(group.key()))
        + group.aggregations().stream().map(printer::literal).collect(joining(", ", ": ", ""));
  }

  private String list(List<Variable> variables) {
    return variables.stream().map(printer::expression).collect(joining(", "));
  }
}
