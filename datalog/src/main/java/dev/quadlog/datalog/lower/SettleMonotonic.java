package dev.quadlog.datalog.lower;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.RunningValues;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Gives each monotonic aggregate its final value, so that no fact depends on the order of work.
 *
 * <pre>
 * t(X, T) :- e(X, C, W), T = msum(W, &lt;C&gt;).
 *   =>   t.parts(X, C, W) :- e(X, C, W).
 *        t.most(X, C, M) :- t.parts(X, C, W), M = max(W).
 *        t.result(X, T) :- t.most(X, C, M), T = sum(M).
 *        t(X, T) :- t.result(X, T).
 * </pre>
 *
 * <p>If that is a recursion, a copy of it runs first, in which the result has a row for each value
 * that it passes through. The final value is then folded from the copy's parts.
 */
final class SettleMonotonic {

  private static final Variable VALUE = new Variable("Value");
  private static final Variable RESULT = new Variable("Result");

  /**
   * An aggregate that one or more rules add to, with the widths of its keys and its contributors.
   */
  private record Fold(
      PredicateName parts,
      PredicateName result,
      Aggregation.Kind kind,
      int keys,
      int contributors,
      Origin origin) {
    Atom partsAtom() {
      List<Term> terms = new ArrayList<>(Variable.columns(keys + contributors));
      terms.add(VALUE);
      return new Atom(parts, terms);
    }

    Atom resultAtom() {
      return append(result, Variable.columns(keys), RESULT);
    }
  }

  /** One rule's share in a fold. */
  private record Share(
      Rule rule, List<Literal> body, List<Term> key, List<Term> contributor, Expression value) {}

  /** A column that all rules of a predicate may compute together. */
  private record Column(int number, Aggregation.Kind kind) {}

  private final Program program;
  private final Dependencies dependencies;
  private final Names names;
  private final List<Fold> folds = new ArrayList<>();
  private final List<Rule> added = new ArrayList<>();

  private SettleMonotonic(Program program) {
    this.program = program;
    dependencies = Dependencies.ofAll(program);
    names = program.names();
  }

  static Program apply(Program program) {
    return program.rules().anyMatch(rule -> aggregate(rule).isPresent())
        ? new SettleMonotonic(program).settle()
        : program;
  }

  private static Optional<Aggregation> aggregate(Rule rule) {
    return rule.all(Aggregation.class).stream()
        .filter(fold -> fold.kind().isMonotonic())
        .findFirst();
  }

  private Program settle() {
    Map<PredicateName, Definition> unfolded = new LinkedHashMap<>(program.definitions());
    unfolded.replaceAll((unused, old) -> old.withRules(unfold(old.rules())));
    Program running =
        program
            .with(unfolded)
            .plus(added)
            .plus(folds.stream().map(SettleMonotonic::running).toList());
    Dependencies cycles = Dependencies.ofAll(running);
    Map<PredicateName, Definition> changes = new LinkedHashMap<>();
    for (Fold fold : folds) {
      boolean recursive = cycles.isRecursive(fold.result());
      Set<PredicateName> component = recursive ? cycles.component(fold.result()) : Set.of();
      RunningValues.check(
          component.stream()
              .flatMap(member -> running.definition(member).rules().stream())
              .toList());
      for (PredicateName member : component) {
        Definition original = running.definition(member);
        changes.put(
            runningCopy(member),
            original.withRules(
                original.rules().stream()
                    .map(
                        rule ->
                            rule.renamePredicates(
                                name -> component.contains(name) ? runningCopy(name) : name))
                    .toList()));
      }
      changes.putAll(
          Program.define(settled(fold, recursive ? runningCopy(fold.parts()) : fold.parts())));
    }
    return running.with(changes);
  }

  private static PredicateName runningCopy(PredicateName predicate) {
    return MadeUp.of(Role.RUNNING, predicate);
  }

  private List<Rule> unfold(List<Rule> rules) {
    Map<Column, List<Share>> shared = new LinkedHashMap<>();
    List<Rule> plain = new ArrayList<>();
    List<Rule> unfolded = new ArrayList<>();
    for (Rule rule : rules) {
      Aggregation fold = aggregate(rule).orElse(null);
      if (fold == null) {
        plain.add(rule);
        continue;
      }
      SeparateAggregates.Phases phases = SeparateAggregates.Phases.of(rule);
      List<Integer> columns = rule.head().columns(fold.result()::equals);
      if (phases.after().isEmpty() && columns.size() == 1) {
        shared
            .computeIfAbsent(new Column(columns.get(0), fold.kind()), unused -> new ArrayList<>())
            .add(share(rule, fold, phases, others(rule.head(), columns.get(0))));
      } else {
        Fold own =
            declare(fold.kind(), List.of(share(rule, fold, phases, List.copyOf(phases.key()))));
        Atom result = append(own.result(), phases.key(), fold.result());
        unfolded.add(
            rule.withBody(Stream.concat(Stream.of(result), phases.after().stream()).toList()));
      }
    }
    shared.forEach(
        (column, shares) -> {
          // The least or greatest value is that of all rules, also of those that have no aggregate.
          while (column.kind().selects() && !plain.isEmpty()) {
            Rule rule = plain.remove(0);
            if (!rule.aggregates()) {
              shares.add(
                  new Share(
                      rule,
                      rule.body(),
                      others(rule.head(), column.number()),
                      List.of(),
                      rule.head().argument(column.number())));
            }
            // Loaded triples, which no written rule gives, count and also stay.
            if (rule.aggregates() || !rule.origin().isKnown()) {
              unfolded.add(rule);
            }
          }
          Atom result = declare(column.kind(), shares).resultAtom();
          List<Term> head = new ArrayList<>(others(result, result.arity() - 1));
          head.add(column.number(), RESULT);
          unfolded.add(
              new Rule(
                  new Atom(shares.get(0).rule().predicate(), head),
                  List.of(result),
                  shares.get(0).rule().origin()));
        });
    unfolded.addAll(plain);
    return unfolded;
  }

  private Share share(
      Rule rule, Aggregation fold, SeparateAggregates.Phases phases, List<Term> key) {
    boolean counts = fold.kind() == Aggregation.Kind.MCOUNT;
    List<Term> contributor = new ArrayList<>(fold.contributors());
    if (counts && contributor.isEmpty()) {
      contributor.addAll(fold.argument().variables().distinct().toList());
    }
    if (contributor.isEmpty() && !fold.kind().selects()) {
      // Each match counts, but the values that a recursion passes through are one match.
      Set<PredicateName> component = dependencies.component(rule.predicate());
      Set<Variable> steady =
          Components.variables(
              rule.all(Atom.class).stream()
                  .filter(a -> !component.contains(a.predicate()))
                  .toList());
      Set<Variable> summed = summed(fold.argument(), rule);
      contributor.add(Constant.integer(program.definition(rule.predicate()).rules().indexOf(rule)));
      Components.variables(rule.all(Atom.class)).stream()
          .filter(v -> steady.contains(v) || !summed.contains(v))
          .forEach(contributor::add);
    }
    return new Share(
        rule,
        phases.before(),
        key,
        fold.kind().selects() ? List.of() : contributor,
        counts ? Constant.integer(1) : fold.argument());
  }

  /** The variables that a value is computed from. */
  private static Set<Variable> summed(Expression value, Rule rule) {
    Set<Variable> sources = new HashSet<>(value.variables().toList());
    for (int before = -1; before < sources.size(); ) {
      before = sources.size();
      rule.all(Equality.class).stream()
          .filter(e -> e.target() instanceof Variable v && sources.contains(v))
          .toList()
          .forEach(e -> e.variables().forEach(sources::add));
    }
    return sources;
  }

  private Fold declare(Aggregation.Kind kind, List<Share> shares) {
    PredicateName predicate = shares.get(0).rule().predicate();
    int width = shares.stream().mapToInt(share -> share.contributor().size()).max().orElseThrow();
    Fold fold =
        new Fold(
            names.predicate(Role.PARTS, predicate),
            names.predicate(Role.RESULT, predicate),
            kind,
            shares.get(0).key().size(),
            width,
            shares.get(0).rule().origin());
    for (Share share : shares) {
      Variable value = Names.in(share.rule()).like(VALUE);
      List<Term> terms = new ArrayList<>(share.key());
      terms.addAll(share.contributor());
      terms.addAll(Collections.nCopies(width - share.contributor().size(), Constant.UNBOUND));
      added.add(
          new Rule(append(fold.parts(), terms, value), share.body(), share.rule().origin())
              .with(new Equality(value, share.value())));
    }
    folds.add(fold);
    return fold;
  }

  private static Rule running(Fold fold) {
    Atom parts = fold.partsAtom();
    List<Term> contributor = parts.arguments().subList(fold.keys(), parts.arity() - 1);
    Aggregation.Kind kind = fold.kind().selects() ? fold.kind() : Aggregation.Kind.MSUM;
    return new Rule(
        fold.resultAtom(),
        List.of(parts, new Aggregation(RESULT, kind, false, VALUE, " ", contributor)),
        fold.origin());
  }

  private List<Rule> settled(Fold fold, PredicateName source) {
    Atom parts = fold.partsAtom().named(source);
    if (fold.kind().selects()) {
      Aggregation.Kind kind =
          fold.kind() == Aggregation.Kind.MMIN ? Aggregation.Kind.MIN : Aggregation.Kind.MAX;
      return List.of(Rule.of(fold.resultAtom(), parts, Aggregation.of(RESULT, kind, VALUE)));
    }
    Variable greatest = new Variable("Most");
    Atom most =
        append(
            names.predicate(Role.MOST, fold.parts()), others(parts, parts.arity() - 1), greatest);
    return List.of(
        Rule.of(most, parts, Aggregation.of(greatest, Aggregation.Kind.MAX, VALUE)),
        Rule.of(fold.resultAtom(), most, Aggregation.of(RESULT, Aggregation.Kind.SUM, greatest)));
  }

  private static List<Term> others(Atom atom, int column) {
    List<Term> terms = new ArrayList<>(atom.arguments());
    terms.remove(column);
    return terms;
  }

  private static Atom append(PredicateName predicate, List<? extends Term> terms, Term last) {
    return new Atom(predicate, Stream.<Term>concat(terms.stream(), Stream.of(last)).toList());
  }
}
