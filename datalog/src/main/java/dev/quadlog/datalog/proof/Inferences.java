package dev.quadlog.datalog.proof;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Measurements;
import dev.quadlog.datalog.exec.Run;
import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.maintain.Part;
import dev.quadlog.datalog.maintain.Parts;
import dev.quadlog.datalog.maintain.Stratum;
import dev.quadlog.datalog.plan.RulePlanner;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds the ways in which a stored fact follows from others in one step. */
final class Inferences {
  private static final int SHOWN_ROWS = 10;

  private final Parts parts;
  private final Snapshot snapshot;
  private final Terms terms;
  private final StoredFacts facts;
  private final RulePlanner planner;
  private final Executor executor;
  private final Map<Rule, Step> plans = new HashMap<>();

  Inferences(Parts parts, Snapshot snapshot, MemoryBudget budget, Cancellation cancellation) {
    this.parts = parts;
    this.snapshot = snapshot;
    terms = new Terms(snapshot.dictionary(), budget);
    facts = new StoredFacts(snapshot, terms, true, atom -> List.of());
    planner = RulePlanner.over(facts, Map.of(), cancellation);
    Workers alone = new Workers(Parallelism.of(1), cancellation);
    executor =
        new Executor(
            new Run(facts, planner::planner, budget, alone, new Measurements()),
            terms,
            new ExpressionCompiler(terms, cancellation));
  }

  boolean holds(Atom fact) {
    return facts.relations(fact).stream()
        .anyMatch(relation -> relation.mayMatch(facts.pattern(fact)));
  }

  boolean isLoaded(Atom fact) {
    return fact.predicate().equals(Atom.TRIPLE)
        ? snapshot.triples().mayMatch(facts.pattern(fact))
        : fact.isStatement() || stratum(fact).isEmpty();
  }

  Optional<Stratum> stratum(Atom fact) {
    return parts.of(fact).flatMap(Part::stratum);
  }

  /** The rules that can give a derived fact. */
  List<Rule> rules(Atom fact) {
    return stratum(fact).orElseThrow().rules(parts.of(fact).orElseThrow());
  }

  /** At most {@code limit} ways in which a rule gives a fact. */
  List<Inference> by(Rule rule, Atom fact, int limit) {
    if (rule.isFact()) {
      return rule.head().arguments().equals(fact.arguments())
          ? List.of(new Inference(rule, List.of(), List.of(), false))
          : List.of();
    }
    List<Aggregation> folds = rule.all(Aggregation.class);
    if (folds.isEmpty()) {
      return matches(rule, rule, fact, limit);
    }
    Rule rows = rule.withBody(Stratum.keys(rule).body());
    if (folds.size() == 1 && folds.get(0).kind().selects()) {
      return matches(
          rule,
          rows.with(new Equality(folds.get(0).result(), folds.get(0).argument())),
          fact,
          limit);
    }
    List<Inference> all = matches(rule, rows, fact, SHOWN_ROWS + 1);
    List<Atom> premises =
        all.stream()
            .limit(SHOWN_ROWS)
            .flatMap(step -> step.premises().stream())
            .distinct()
            .toList();
    return List.of(new Inference(rule, premises, List.of(), all.size() > SHOWN_ROWS));
  }

  private List<Inference> matches(Rule written, Rule rule, Atom fact, int limit) {
    List<Variable> variables = List.copyOf(Safety.shared(rule));
    Step plan =
        plans.computeIfAbsent(
            rule,
            unused ->
                executor.prepare(
                    planner.plan(
                        rule.withHead(Atom.of(Atom.GOAL, variables)),
                        rule.head().arguments(),
                        1,
                        1)));
    long[] ids = facts.pattern(fact);
    Batch given = new Batch(ids.length).resize(1);
    IntStream.range(0, ids.length).forEach(column -> given.column(column)[0] = ids[column]);
    plan.forget();
    plan.feed(given);
    List<Inference> steps = new ArrayList<>();
    for (Batch rows = plan.next(); rows != null && steps.size() < limit; rows = plan.next()) {
      rows.forEach(
          row -> {
            if (steps.size() < limit) {
              Rule instance =
                  rule.substitute(
                      v -> variables.contains(v) ? terms.constant(row[variables.indexOf(v)]) : v);
              steps.add(
                  new Inference(
                      written,
                      instance.all(Atom.class),
                      instance.all(Negation.class).stream().map(Negation::atom).toList(),
                      false));
            }
          });
    }
    return steps;
  }
}
