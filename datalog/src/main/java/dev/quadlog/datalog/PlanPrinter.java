package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.exec.Effort;
import dev.quadlog.datalog.exec.Measurements;
import dev.quadlog.datalog.exec.Stages;
import dev.quadlog.datalog.plan.DeltaRule;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.plan.Scan;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.source.AccessPath;
import dev.quadlog.datalog.syntax.Printer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Words a plan as a tree. */
final class PlanPrinter {
  private final Printer printer;
  private final Measurements measurements;
  private final Set<Source> printed = Collections.newSetFromMap(new IdentityHashMap<>());

  PlanPrinter(Printer printer, Measurements measurements) {
    this.printer = printer;
    this.measurements = measurements;
  }

  PlanNode stage(Stages.Stage stage) {
    String names =
        stage.predicates().stream().map(PredicateName::text).sorted().collect(joining(", "));
    return new PlanNode(
        names, OptionalDouble.empty(), Optional.of(work(stage.effort())), source(stage.source()));
  }

  private static PlanNode.Work work(Effort effort) {
    return new PlanNode.Work(effort.rows(), effort.nanos());
  }

  List<PlanNode> pipeline(Pipeline pipeline) {
    List<PlanNode> nodes = new ArrayList<>();
    for (Pipeline.Stage stage : pipeline.stages()) {
      nodes.add(
          new PlanNode(
              describe(stage),
              OptionalDouble.of(stage.rows()),
              measurements.of(stage).map(PlanPrinter::work),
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
    } else if (operator instanceof Operator.Multiply multiply) {
      return pipeline(multiply.count());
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
    if (!(source instanceof Source.Local) && !printed.add(source)) {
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
      List<PlanNode> nodes =
          new ArrayList<>(
              List.of(
                  PlanNode.title("fixpoint of " + recursive.answer() + keys, rules(recursive))));
      measurements
          .replacementOf(source)
          .ifPresent(
              whole ->
                  nodes.add(
                      PlanNode.title("given up, since too much was asked for", source(whole))));
      return nodes;
    }
    return List.of();
  }

  private List<PlanNode> rules(Source.Recursive recursion) {
    List<PlanNode> nodes = new ArrayList<>();
    if (!recursion.facts().isEmpty()) {
      nodes.add(PlanNode.title("facts: " + recursion.facts().size(), List.of()));
    }
    for (Source.Exit exit : recursion.exits()) {
      nodes.add(
          PlanNode.title(
              exit.head() + "(" + list(exit.pipeline().output()) + ")", pipeline(exit.pipeline())));
    }
    for (RulePlan first : recursion.loops()) {
      List<Measurements.Rounds> used = measurements.of(first.rule());
      Pipeline pipeline = first.pipeline();
      String title =
          "%s(%s) from new %s(%s)"
              .formatted(
                  first.rule().head(),
                  list(pipeline.output()),
                  first.rule().delta(),
                  list(pipeline.input()));
      nodes.add(
          PlanNode.title(title, used.isEmpty() ? pipeline(pipeline) : plans(first.rule(), used)));
    }
    return nodes;
  }

  /**
   * A node for each plan of a rule. Plans that only confirmed the one before are counted with it.
   */
  private List<PlanNode> plans(DeltaRule rule, List<Measurements.Rounds> used) {
    List<PlanNode> nodes = new ArrayList<>();
    for (int from = 0, to = 0; from < used.size(); from = to) {
      List<PlanNode> steps = pipeline(used.get(from).plan().pipeline());
      long rounds = used.get(from).count();
      PlanNode.Work work = work(used.get(from).effort());
      for (to = from + 1; to < used.size(); to++) {
        List<PlanNode> later = pipeline(used.get(to).plan().pipeline());
        if (!used.get(to).plan().rule().equals(used.get(from).plan().rule())
            || !labels(later).equals(labels(steps))) {
          break;
        }
        steps = PlanNode.sum(steps, later);
        rounds += used.get(to).count();
        work = work.plus(work(used.get(to).effort()));
      }
      DeltaRule run = used.get(from).plan().rule();
      String rows = run.equals(rule) ? "new rows" : "rows of " + printer.literal(run.given());
      nodes.add(
          PlanNode.title(
              String.format(
                  Locale.ROOT,
                  "plan %d: %,d %s, %,d %s, %,.1f ms",
                  nodes.size() + 1,
                  rounds,
                  rounds == 1 ? "round" : "rounds",
                  work.rows(),
                  rows,
                  work.millis()),
              steps));
    }
    return nodes;
  }

  private static List<String> labels(List<PlanNode> nodes) {
    return nodes.stream().map(PlanNode::label).toList();
  }

  private String describe(Pipeline.Stage stage) {
    Operator operator = stage.operator();
    if (operator instanceof Operator.IndexJoin join) {
      StringBuilder order = new StringBuilder();
      join.path()
          .columns()
          .forEach(
              c -> order.append(join.atom().isStatement() ? "SPOG".substring(c, c + 1) : c + 1));
      boolean scan = join.atom().columns(Constant.class::isInstance).size() == join.path().prefix();
      return (scan ? "scan " : "index join ")
          + order
          + " "
          + printer.literal(join.atom())
          + ranges(join.scan())
          + (join.path().weighs() ? ", counting" : "");
    } else if (operator instanceof Operator.HashJoin join) {
      return "hash join "
          + printer.literal(join.atom())
          + (join.matches() == AccessPath.Yield.COUNT ? ", counting" : "");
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
      return (group.sortedGroups() > 0 ? "group in order " : "group ") + groups(group);
    } else if (operator instanceof Operator.Multiply) {
      return "multiply by a count";
    } else if (operator instanceof Operator.CountValues count) {
      return "count from statistics, " + groups(count.scan());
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

  private String ranges(@Nullable Scan scan) {
    if (scan == null) {
      return "";
    }
    String variable = printer.expression(scan.variable());
    return (scan.conditions().isEmpty() ? "" : ", ranges of " + variable)
        + switch (scan.direction()) {
          case ANY -> "";
          case ASCENDING -> ", from the least " + variable;
          case DESCENDING -> ", from the greatest " + variable;
        };
  }

  private String groups(Operator.Group group) {
    return (group.key().isEmpty() ? "all" : "by " + list(group.key()))
        + group.aggregations().stream().map(printer::literal).collect(joining(", ", ": ", ""));
  }

  private String list(List<Variable> variables) {
    return variables.stream().map(printer::expression).collect(joining(", "));
  }
}
