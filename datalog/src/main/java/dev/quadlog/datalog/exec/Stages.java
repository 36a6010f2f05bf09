package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.analysis.Chase;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Computes the predicates that are needed whole, each before its readers are planned. Their plans
 * then rest on real sizes, where estimates would go wrong layer upon layer.
 */
public final class Stages {
  /**
   * A plan that reads no computed table can be cached, which a small recursion should not spoil.
   */
  private static final double SMALL_RECURSION = 50_000;

  /** What the stages need of their run. */
  public interface Context {
    Planner planner(Program program);

    /** An executor for the plans of a planner, whose tables are charged to this budget. */
    Executor executor(Planner planner, MemoryBudget budget);

    /** Takes a table, which the fact sources must have from then on. */
    void keep(PredicateName.Staged name, Table table);

    boolean hasTables();
  }

  /** Predicates that were computed together, and how. */
  public record Stage(List<PredicateName> predicates, Source source, Effort effort) {}

  private final Program program;
  private final Dependencies dependencies;
  private final Context context;
  private final MemoryBudget budget;
  private final Set<PredicateName> computed = new HashSet<>();
  private final List<Stage> stages = new ArrayList<>();

  public Stages(Program program, Context context, MemoryBudget budget) {
    this.program = program;
    this.context = context;
    this.budget = budget;
    dependencies = new Dependencies(program);
  }

  /** The stages that have been computed, in their order. */
  public List<Stage> done() {
    return stages;
  }

  /**
   * Computes all that rests on an existential rule, since no demand passes through an invented
   * value.
   */
  public void computeChase() {
    Set<PredicateName> chased = Chase.predicates(program, dependencies);
    if (!chased.isEmpty()) {
      Set<PredicateName> read =
          program.references().map(r -> r.atom().predicate()).collect(Collectors.toSet());
      dependencies.bottomUp().stream()
          .filter(predicate -> chased.contains(predicate) && read.contains(predicate))
          .forEach(this::compute);
    }
  }

  /**
   * A planner for the outputs. With {@code measure}, each recursion that their plans would read
   * whole is computed first.
   */
  public Planner planner(boolean measure) {
    while (true) {
      Planner planner = context.planner(remainder(program.outputs()));
      if (!measure || !planner.hasRecursion() || planner.stopsEarly()) {
        return planner;
      }
      program.outputs().forEach(planner::plan);
      if (!computeWhatIsRead(planner, Set.of())) {
        return planner;
      }
    }
  }

  /** Says whether a planner's plans have read a recursion whole that is now computed. */
  private boolean computeWhatIsRead(Planner planner, Set<PredicateName> except) {
    int before = computed.size();
    Set<PredicateName> whole = planner.wholeRecursions(context.hasTables() ? 0 : SMALL_RECURSION);
    if (!except.containsAll(whole)) {
      dependencies.bottomUp().stream()
          .filter(predicate -> whole.contains(predicate) && !except.contains(predicate))
          .forEach(this::compute);
    }
    return computed.size() > before;
  }

  private void compute(PredicateName predicate) {
    Set<PredicateName> component = dependencies.component(predicate);
    if (computed.contains(predicate)
        || !component.stream().map(program::definition).allMatch(Stages::fitsTable)) {
      return;
    }
    Planner planner;
    Source source;
    do {
      planner = context.planner(remainder(List.of(new Output(predicate, List.of()))));
      source = planner.whole(predicate);
    } while (computeWhatIsRead(planner, component));
    long start = System.nanoTime();
    MemoryBudget scratch = budget.portion();
    Map<PredicateName, Table> tables =
        context.executor(planner, scratch).fill(source, predicate, budget);
    scratch.releaseAll();
    long rows = 0;
    for (PredicateName member : component) {
      Table table = requireNonNull(tables.get(member));
      context.keep(new PredicateName.Staged(member), table);
      rows += table.size();
    }
    computed.addAll(component);
    stages.add(
        new Stage(List.copyOf(component), source, new Effort(rows, System.nanoTime() - start)));
  }

  /**
   * A table is a set without an order, and a rule that needs values from its reader cannot fill
   * one.
   */
  private static boolean fitsTable(Definition definition) {
    return !definition.rules().isEmpty()
        && !definition.bag()
        && definition.modifiers().equals(Modifiers.NONE)
        && definition.rules().stream()
            .allMatch(rule -> rule.isFact() || Safety.unsafeVariable(rule).isEmpty());
  }

  /** What some outputs need of the program, with tables in the place of all that is computed. */
  private Program remainder(List<Output> outputs) {
    if (computed.isEmpty() && outputs.equals(program.outputs())) {
      return program;
    }
    Map<PredicateName, Definition> needed = new LinkedHashMap<>();
    Deque<PredicateName> open = new ArrayDeque<>(outputs.stream().map(Output::predicate).toList());
    for (PredicateName next = open.poll(); next != null; next = open.poll()) {
      if (program.definitions().containsKey(next) && !needed.containsKey(next)) {
        Definition definition = readingTables(next);
        needed.put(next, definition);
        for (Rule rule : definition.rules()) {
          rule.all(Reference.class).forEach(reference -> open.add(reference.atom().predicate()));
        }
      }
    }
    return new Program(needed, outputs, program.prefixes());
  }

  private Definition readingTables(PredicateName predicate) {
    Definition definition = program.definition(predicate);
    if (computed.contains(predicate)) {
      Atom all = Atom.of(predicate, Variable.columns(definition.rules().get(0).head().arity()));
      // The table is a set already, so its copy is read as a bag, and not searched for duplicates.
      return new Definition(
          List.of(Rule.of(all, all.named(new PredicateName.Staged(predicate)))),
          true,
          Modifiers.NONE);
    }
    return definition.withRules(
        definition.rules().stream().map(rule -> rule.mapReferences(this::readingTable)).toList());
  }

  private Reference readingTable(Reference reference) {
    Atom atom = reference.atom();
    return computed.contains(atom.predicate())
        ? reference.redirect(new PredicateName.Staged(atom.predicate()), atom.columns(term -> true))
        : reference;
  }
}
