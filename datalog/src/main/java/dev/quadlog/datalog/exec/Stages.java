package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Computes predicates whole and bottom-up, each before the next is planned. That gives up asking
 * only for what is needed, but each plan knows the real sizes of what it reads, where estimates
 * would go wrong layer upon layer.
 */
public final class Stages {

  private final StoredFacts facts;
  private final Terms terms;
  private final MemoryBudget budget;
  private final Cancellation cancellation;
  private final boolean magic;

  public Stages(
      StoredFacts facts,
      Terms terms,
      MemoryBudget budget,
      Cancellation cancellation,
      boolean magic) {
    this.facts = facts;
    this.terms = terms;
    this.budget = budget;
    this.cancellation = cancellation;
    this.magic = magic;
  }

  /**
   * Computes the recursive outputs, which are needed whole, or with {@code all} every predicate
   * that has a reader. Returns the program that is left, which reads the tables.
   *
   * @param tables takes each table, which the stored facts must have from then on
   */
  public Program run(Program program, boolean all, BiConsumer<PredicateName, Table> tables) {
    Dependencies dependencies = new Dependencies(program);
    Set<PredicateName> wanted =
        all
            ? program
                .references()
                .map(reference -> reference.atom().predicate())
                .collect(Collectors.toSet())
            : program.outputs().stream()
                .map(Output::predicate)
                .filter(dependencies::isRecursive)
                .collect(Collectors.toSet());
    Set<Set<PredicateName>> components = new LinkedHashSet<>();
    dependencies.bottomUp().stream()
        .filter(wanted::contains)
        .map(dependencies::component)
        .filter(
            component -> component.stream().map(program::definition).allMatch(Stages::fitsTable))
        .forEach(components::add);
    if (components.isEmpty()) {
      return program;
    }
    Set<PredicateName> staged =
        components.stream().flatMap(Set::stream).collect(Collectors.toSet());
    Map<PredicateName, Definition> rest =
        new LinkedHashMap<>(
            program.mapRules(rule -> reading(rule, staged::contains)).definitions());
    rest.keySet().removeAll(staged);
    for (Set<PredicateName> component : components) {
      Map<PredicateName, Definition> definitions = new LinkedHashMap<>(rest);
      for (PredicateName member : component) {
        Definition own = program.definition(member);
        definitions.put(
            member,
            own.withRules(
                own.rules().stream()
                    .map(r -> reading(r, p -> staged.contains(p) && !component.contains(p)))
                    .toList()));
      }
      compute(definitions, component)
          .forEach((name, table) -> tables.accept(new PredicateName.Staged(name), table));
    }
    for (Output output : program.outputs()) {
      if (staged.contains(output.predicate())) {
        Atom whole =
            Atom.of(
                output.predicate(),
                Variable.columns(
                    program.definition(output.predicate()).rules().get(0).head().arity()));
        rest.put(
            output.predicate(),
            Definition.of(
                List.of(
                    Rule.of(whole, whole.named(new PredicateName.Staged(output.predicate()))))));
      }
    }
    return new Program(rest, program.outputs(), program.prefixes());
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

  private static Rule reading(Rule rule, Predicate<PredicateName> staged) {
    return rule.mapReferences(
        reference ->
            staged.test(reference.atom().predicate())
                ? reference.redirect(
                    new PredicateName.Staged(reference.atom().predicate()),
                    reference.atom().columns(term -> true))
                : reference);
  }

  /**
   * The tables of predicates that are defined through each other, or of one that is not recursive.
   */
  public Map<PredicateName, Table> compute(
      Map<PredicateName, Definition> definitions, Collection<PredicateName> component) {
    PredicateName first = component.iterator().next();
    Program program = new Program(definitions, List.of(new Output(first, List.of())), Map.of());
    Source source = new Planner(program, facts, magic, cancellation).whole(first);
    MemoryBudget scratch = budget.portion();
    Map<PredicateName, Table> tables =
        new Executor(facts, terms, scratch, cancellation).fill(source, first, budget);
    scratch.releaseAll();
    tables.keySet().retainAll(Set.copyOf(component));
    return tables;
  }
}
