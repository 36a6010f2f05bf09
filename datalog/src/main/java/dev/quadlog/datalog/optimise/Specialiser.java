package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives readers copies of predicates that are cut to their needs, from the outputs down. */
final class Specialiser {
  /** Beyond this many copies of a predicate, readers share the whole of it. */
  private static final int MAX_VERSIONS = 8;

  /** The rows of a predicate that have these constants, with only these columns. */
  record Version(
      PredicateName predicate,
      Map<Integer, Constant> constants,
      List<Integer> columns,
      boolean bag) {}

  /** Chooses what a literal needs of a predicate that is neither stored nor opaque. */
  interface Policy {
    Version choose(Reference reference, Set<Variable> unused, boolean counted);
  }

  private final Program program;
  private final Policy policy;
  private final Names names;
  private final Dependencies dependencies;
  private final Map<Version, PredicateName> versions = new HashMap<>();
  private final Map<PredicateName, Integer> counts = new HashMap<>();
  private final Map<PredicateName, Definition> definitions = new LinkedHashMap<>();

  private Specialiser(Program program, Policy policy) {
    this.program = program;
    this.policy = policy;
    names = program.names();
    dependencies = new Dependencies(program);
  }

  static Program apply(Program program, Policy policy) {
    Specialiser specialiser = new Specialiser(program, policy);
    for (Output output : program.outputs()) {
      List<Rule> rules = program.definition(output.predicate()).rules();
      if (!rules.isEmpty()) {
        specialiser.define(specialiser.whole(rules.get(0).head()));
      }
    }
    return program.with(specialiser.definitions);
  }

  private Version whole(Atom atom) {
    boolean bag = program.definition(atom.predicate()).bag();
    return new Version(atom.predicate(), Map.of(), atom.columns(term -> true), bag);
  }

  private PredicateName define(Version version) {
    PredicateName name = versions.get(version);
    if (name != null) {
      return name;
    }
    Definition original = program.definition(version.predicate());
    boolean whole =
        original.rules().stream().limit(1).allMatch(r -> whole(r.head()).equals(version));
    name = whole ? version.predicate() : names.copy(version.predicate());
    versions.put(version, name);
    counts.merge(version.predicate(), 1, Integer::sum);
    Set<PredicateName> recursion = dependencies.component(version.predicate());
    List<Rule> rules = new ArrayList<>();
    for (Rule rule : original.rules()) {
      if (!addsNothing(rule, version)) {
        Rule cut = new Rule(rule.head().redirect(name, version.columns()), rule.body());
        for (Map.Entry<Integer, Constant> constant : version.constants().entrySet()) {
          cut =
              cut.with(new Equality(rule.head().argument(constant.getKey()), constant.getValue()));
        }
        Set<Variable> unused = cut.singletons();
        boolean counted = version.bag() || rule.aggregates();
        // Within a recursion that is computed whole, a narrower copy would only repeat the work.
        rules.add(
            cut.mapReferences(
                reference ->
                    redirect(
                        reference,
                        unused,
                        counted,
                        whole && recursion.contains(reference.atom().predicate()))));
      }
    }
    if (!whole && version.constants().isEmpty() && reads(rules, recursion)) {
      Atom all =
          Atom.of(version.predicate(), Variable.columns(original.rules().get(0).head().arity()));
      rules =
          List.of(Rule.of(all.redirect(name, version.columns()), all.named(define(whole(all)))));
    }
    definitions.put(name, new Definition(rules, version.bag(), original.modifiers()));
    return name;
  }

  private static boolean reads(List<Rule> rules, Set<PredicateName> predicates) {
    return rules.stream()
        .flatMap(rule -> rule.all(Atom.class).stream())
        .anyMatch(atom -> predicates.contains(atom.predicate()));
  }

  /** Whether a recursive rule hands the wanted columns on unchanged. */
  private static boolean addsNothing(Rule rule, Version version) {
    return version.constants().isEmpty()
        && rule.all(Atom.class).stream()
            .filter(atom -> atom.predicate().equals(rule.predicate()))
            .map(atom -> atom.arguments(version.columns()))
            .anyMatch(rule.head().arguments(version.columns())::equals);
  }

  private Reference redirect(
      Reference reference, Set<Variable> unused, boolean counted, boolean keepWhole) {
    Atom atom = reference.atom();
    Definition callee = program.definition(atom.predicate());
    if (callee.rules().isEmpty()) {
      return reference;
    }
    Version version =
        keepWhole || callee.isOpaque() ? whole(atom) : policy.choose(reference, unused, counted);
    if (!versions.containsKey(version)
        && counts.getOrDefault(atom.predicate(), 0) >= MAX_VERSIONS) {
      version = whole(atom);
    }
    return reference.redirect(define(version), version.columns());
  }
}
