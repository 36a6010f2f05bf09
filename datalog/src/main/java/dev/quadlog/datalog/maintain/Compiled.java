package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.RowOrder;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.lower.Lowering;
import dev.quadlog.datalog.ruleset.RuleBase;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The rules of a store, specialised to one schema and cut into strata. */
public final class Compiled {
  final RuleBase base;
  final Program specialised;
  final String fingerprint;
  final Map<String, Integer> depths;
  final Parts parts;
  final boolean dependsOnRowOrder;
  final List<Stratum> strata = new ArrayList<>();

  /** The size of the store for which the variants' plans were made. */
  private long plannedFor;

  /** Reads the schema from the derived facts of a store. */
  Compiled(RuleBase base, Snapshot snapshot, MemoryBudget budget) {
    this.base = base;
    Terms terms = new Terms(snapshot.dictionary(), budget);
    specialised = base.specialise(atom -> instances(atom, snapshot, terms));
    FoldChase.Finite finite = Lowering.forStore(specialised, base.maxDepth());
    Program program = finite.program();
    depths = finite.depths();
    dependsOnRowOrder = RowOrder.matters(program);
    fingerprint = base.fingerprint(program);
    Map<PredicateName, Integer> declared = new HashMap<>(base.predicates());
    base.checks()
        .forEach(
            check ->
                check
                    .outputs()
                    .forEach(output -> declared.put(output.predicate(), output.columns().size())));
    parts = new Parts(program, declared);
    Dependencies dependencies = new Dependencies(program);
    for (PredicateName predicate : dependencies.bottomUp()) {
      parts
          .named(predicate)
          .filter(part -> part.stratum == null && !predicate.isStored())
          .ifPresent(part -> addStratum(dependencies.component(predicate), program));
    }
  }

  private static List<List<Constant>> instances(Atom atom, Snapshot snapshot, Terms terms) {
    String name = StoredFacts.relationName(atom.predicate(), atom.arity());
    List<List<Constant>> facts = new ArrayList<>();
    if (snapshot.catalog().has(name)) {
      Relation relation = snapshot.catalog().get(name);
      relation.scan(
          relation.everything(),
          tuple -> {
            if (terms.skolems().depth(tuple) > 0) {
              throw new QuadlogException(
                  "stored rules cannot reason with classes or properties that are invented without"
                      + " end");
            }
            facts.add(Arrays.stream(tuple).mapToObj(terms::constant).toList());
          });
    }
    return facts;
  }

  private void addStratum(Set<PredicateName> component, Program program) {
    Map<PredicateName, Definition> definitions = new LinkedHashMap<>();
    for (PredicateName member : component) {
      Definition definition = program.definition(member);
      definitions.put(
          member,
          definition.withRules(
              definition.rules().stream()
                  .filter(r -> !parts.isImplied(r))
                  .map(parts::stored)
                  .distinct()
                  .toList()));
    }
    List<Part> members = component.stream().map(name -> parts.named(name).orElseThrow()).toList();
    strata.add(new Stratum(strata.size(), members, definitions, parts));
  }

  public RuleBase base() {
    return base;
  }

  /** The rules before they were lowered. */
  public Program specialised() {
    return specialised;
  }

  public Parts parts() {
    return parts;
  }

  /** The strata whose facts cannot be taken over from another program. */
  Set<Stratum> changedSince(Compiled old) {
    Set<Stratum> changed = new HashSet<>();
    for (Part part : parts.all()) {
      if (!old.parts
          .named(part.name)
          .filter(same -> same.arity == part.arity)
          .flatMap(Compiled::meaning)
          .equals(meaning(part))) {
        part.stratum().ifPresent(changed::add);
      }
    }
    for (Part part : old.parts.all()) {
      if (part.shape != null && parts.named(part.name).isEmpty()) {
        parts.nearest(part.shape).stratum().ifPresent(changed::add);
      }
    }
    return changed;
  }

  private static Optional<List<Object>> meaning(Part part) {
    return part.stratum()
        .map(
            s ->
                List.of(
                    Set.copyOf(s.rules(part)),
                    requireNonNull(s.definitions.get(part.name)).modifiers()));
  }

  /** Drops the plans that were made for a store of quite another size. */
  void expect(long size) {
    if (size > 2 * plannedFor || size < plannedFor / 2) {
      plannedFor = size;
      strata.forEach(Stratum::forgetPlans);
    }
  }
}
