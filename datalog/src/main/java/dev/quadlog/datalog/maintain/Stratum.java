package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Parts that depend on each other, with their rules in all the forms that maintenance runs. */
public final class Stratum {
  /** How a stratum follows a change. */
  enum Method {
    DELETE_AND_REDERIVE,
    /** It is one aggregate, whose changed groups are folded again. */
    REGROUP,
    /** It has a monotonic aggregate in a recursion, or a slice. */
    RECOMPUTE
  }

  /**
   * What a rule does when facts of one of its atoms come or go.
   *
   * @param derive finds what follows now
   * @param suspect finds all that may have followed before, so it ignores negations
   */
  record Trigger(boolean negated, Variant derive, Variant suspect) {
    /** The changed facts that can make the atom hold where it did not. */
    List<Table> gains(Delta delta) {
      return negated ? List.of(delta.went()) : delta.came();
    }

    List<Table> losses(Delta delta) {
      return negated ? delta.came() : List.of(delta.went());
    }
  }

  final int number;
  final List<Part> members;
  final Method method;

  /** The rules, whose bodies read stored predicates. */
  final Map<PredicateName, Definition> definitions;

  final Map<Part, List<Atom>> facts = new HashMap<>();
  final Map<Part, List<Trigger>> triggers = new LinkedHashMap<>();

  /** Each rule without anything given, by whether it reads this stratum. */
  final List<Variant> exits = new ArrayList<>();

  final List<Variant> loops = new ArrayList<>();

  /** Each rule given its head, by whether it reads this stratum. */
  final Map<Part, List<Variant>> exitTests = new HashMap<>();

  final Map<Part, List<Variant>> loopTests = new HashMap<>();

  Stratum(int number, List<Part> members, Map<PredicateName, Definition> definitions, Parts parts) {
    this.number = number;
    this.members = members;
    this.definitions = definitions;
    members.forEach(member -> member.stratum = this);
    method = methodFor(definitions.values());
    for (Part member : members) {
      for (Rule rule : rules(member)) {
        if (rule.isFact()) {
          facts.computeIfAbsent(member, unused -> new ArrayList<>()).add(rule.head());
        } else {
          add(rule, member, parts);
        }
      }
    }
  }

  private static Method methodFor(Collection<Definition> definitions) {
    List<Aggregation> folds =
        definitions.stream()
            .flatMap(d -> d.rules().stream())
            .flatMap(r -> r.all(Aggregation.class).stream())
            .toList();
    if (folds.stream().anyMatch(fold -> fold.kind().isMonotonic())
        || definitions.stream().anyMatch(d -> !d.modifiers().equals(Modifiers.NONE))) {
      return Method.RECOMPUTE;
    }
    return folds.isEmpty() ? Method.DELETE_AND_REDERIVE : Method.REGROUP;
  }

  /** Its place in the order of evaluation. */
  public int number() {
    return number;
  }

  public List<Rule> rules(Part member) {
    return requireNonNull(definitions.get(member.name)).rules();
  }

  private void add(Rule rule, Part head, Parts parts) {
    Predicate<Atom> recursive = atom -> parts.readBy(atom).stream().anyMatch(this::has);
    boolean loop = rule.all(Atom.class).stream().anyMatch(recursive);
    (loop ? loops : exits).add(new Variant(rule, List.of(), head));
    (loop ? loopTests : exitTests)
        .computeIfAbsent(head, unused -> new ArrayList<>())
        .add(new Variant(rule, rule.head().arguments(), head));
    Rule plain = rule.aggregates() ? keys(rule) : rule;
    Rule positive =
        plain.withBody(plain.body().stream().filter(l -> !(l instanceof Negation)).toList());
    for (Reference reference : plain.all(Reference.class)) {
      Trigger trigger = trigger(reference, plain, positive, head, recursive);
      for (Part read : parts.readBy(reference.atom())) {
        (reference.atom().predicate().equals(Atom.LOADED) ? read.loadedReaders : read.readers)
            .add(this);
        triggers.computeIfAbsent(read, unused -> new ArrayList<>()).add(trigger);
      }
    }
  }

  void forgetPlans() {
    Stream.of(exitTests, loopTests)
        .flatMap(tests -> tests.values().stream())
        .flatMap(List::stream)
        .forEach(test -> test.smallPlan = null);
    triggers.values().stream()
        .flatMap(List::stream)
        .flatMap(t -> Stream.of(t.derive(), t.suspect()))
        .forEach(variant -> variant.smallPlan = null);
  }

  boolean has(Part part) {
    return equals(part.stratum);
  }

  private static Trigger trigger(
      Reference reference, Rule rule, Rule positive, Part head, Predicate<Atom> recursive) {
    if (reference instanceof Atom atom) {
      return new Trigger(
          false,
          new Variant(
              rule.without(atom),
              atom.arguments(),
              head,
              other -> !recursive.test(atom) || !recursive.test(other)),
          new Variant(positive.without(atom), atom.arguments(), head));
    }
    // The negation's own variables must still stand for any value.
    Set<Variable> shared = Safety.shared(rule);
    Names names = Names.in(rule);
    Map<Variable, Variable> own = new HashMap<>();
    List<Term> given =
        reference
            .atom()
            .substitute(v -> shared.contains(v) ? v : own.computeIfAbsent(v, names::like))
            .arguments();
    return new Trigger(true, new Variant(rule, given, head), new Variant(positive, given, head));
  }

  /** The rule for the keys of an aggregate's groups. */
  public static Rule keys(Rule rule) {
    List<Term> key = new ArrayList<>(rule.head().arguments());
    rule.all(Aggregation.class).forEach(fold -> key.remove(fold.result()));
    return new Rule(
        Atom.of(Atom.GOAL, key),
        rule.body().stream().filter(l -> !(l instanceof Aggregation)).toList());
  }
}
