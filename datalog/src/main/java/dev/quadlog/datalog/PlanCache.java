package dev.quadlog.datalog;

import dev.quadlog.datalog.analysis.RowOrder;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.source.FactSources;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Keeps the plans of recent queries, since a small query takes far longer to plan than to run.
 * Queries that differ only in the subjects and objects of their stored atoms share a plan, for as
 * long as all that its planning found out about the data still holds. No answer is ever kept.
 * Threads may share it.
 */
final class PlanCache {
  private static final int MAX_PLANS = 512;
  private static final int MAX_RULES = 100;

  private final Map<Key, Plan> plans = new ConcurrentHashMap<>();

  /** By the very program, which spares a prepared query the search for its plan. */
  private final Map<Program, Use> latest = Collections.synchronizedMap(new IdentityHashMap<>());

  /** A program with placeholders, and all else that shapes its plan. */
  private record Key(
      Map<PredicateName, Definition> definitions,
      List<Output> outputs,
      Set<Rewrite> rewrites,
      boolean inference) {}

  /** A recursion plans its rules again as it runs, and needs the program for that. */
  private record Plan(
      Program program, boolean ordered, Pipeline pipeline, List<Predicate<FactSources>> findings) {
    Execution prepare(List<Constant> arguments, Snapshot snapshot, Settings settings) {
      return new Execution(arguments, ordered, snapshot, settings);
    }

    Rows start(List<String> columns, Execution run) {
      Executor executor = run.executor(() -> run.planner(program), run.budget);
      return new Rows(columns, run.start(executor, pipeline), run.terms);
    }
  }

  /** A plan with the constants of one query, and the commit for which it was found to fit them. */
  private record Use(Key key, Plan plan, List<Constant> arguments, Optional<Object> commit) {
    boolean fits(Snapshot snapshot, Settings settings) {
      return commit.isPresent()
          && commit.equals(snapshot.commitRead())
          && key.inference() == settings.inference()
          && key.rewrites().equals(settings.rewrites());
    }
  }

  /** Starts the one output of a program that reads triples and quads only. */
  Rows start(Program query, Snapshot snapshot, Settings settings) {
    List<String> columns = query.outputs().get(0).columns();
    Use last = latest.get(query);
    if (last != null && last.fits(snapshot, settings)) {
      return last.plan().start(columns, last.plan().prepare(last.arguments(), snapshot, settings));
    }
    if (query.rules().count() > MAX_RULES) {
      Evaluation once = new Evaluation(query, snapshot, settings);
      return once.rows(once.outputs().get(0));
    }
    List<Constant> arguments = new ArrayList<>();
    Program general =
        query.mapRules(
            rule -> rule.mapReferences(reference -> withPlaceholders(reference, arguments)));
    Key key =
        new Key(
            general.definitions(), general.outputs(), settings.rewrites(), settings.inference());
    Plan known = plans.get(key);
    if (known != null) {
      Execution run = known.prepare(arguments, snapshot, settings);
      if (known.findings().stream().allMatch(finding -> finding.test(run.facts))) {
        keep(latest, query, new Use(key, known, arguments, snapshot.commitRead()));
        return known.start(columns, run);
      }
    }
    List<Predicate<FactSources>> findings = new ArrayList<>();
    Evaluation first =
        new Evaluation(Script.of(general), arguments, findings::add, snapshot, settings);
    Pipeline pipeline = first.pipeline(first.outputs().get(0));
    if (!first.hasTables()) {
      keep(
          plans,
          key,
          new Plan(first.program(), RowOrder.matters(query), pipeline, List.copyOf(findings)));
    }
    return first.rows(columns, pipeline);
  }

  private static <K, V> void keep(Map<K, V> cache, K key, V value) {
    if (cache.size() >= MAX_PLANS) {
      cache.clear();
    }
    cache.put(key, value);
  }

  /** No rewrite looks into these constants, and one that is used twice gets one placeholder. */
  private static Reference withPlaceholders(Reference reference, List<Constant> arguments) {
    if (!(reference instanceof Atom atom) || !atom.isStatement()) {
      return reference;
    }
    List<Term> terms = new ArrayList<>(atom.arguments());
    for (int column = 0; column < 3; column += 2) {
      if (terms.get(column) instanceof Constant constant && !constant.isReserved()) {
        if (!arguments.contains(constant)) {
          arguments.add(constant);
        }
        terms.set(column, Terms.placeholder(arguments.indexOf(constant)));
      }
    }
    return new Atom(atom.predicate(), terms);
  }
}
