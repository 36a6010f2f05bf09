package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets a count of different rows multiply independent branches. The branches of a set share only
 * the variables of its head, so each can drop its duplicates by itself.
 *
 * <pre>
 * rows(A, B) :- p(A, X), q(B, Y).         some(A) :- p(A, X).
 * n(N) :- rows(A, B), N = count().   =>   some_1(B) :- q(B, Y).
 *                                         n(N) :- some(A), some_1(B), N = count().
 * </pre>
 *
 * <p>{@code count(distinct #f(A, B))}, which stands for {@code COUNT(DISTINCT *)}, is such a count
 * too.
 */
final class FactoriseCounts {
  private final Program program;
  private final List<Rule> added = new ArrayList<>();
  private @Nullable Names names;

  private FactoriseCounts(Program program) {
    this.program = program;
  }

  static Program apply(Program program) {
    FactoriseCounts pass = new FactoriseCounts(program);
    return program.mapRules(pass::factorise).with(Program.define(pass.added));
  }

  private Rule factorise(Rule rule) {
    List<Aggregation> folds = rule.all(Aggregation.class);
    if (folds.size() != 1 || folds.get(0).kind() != Aggregation.Kind.COUNT) {
      return rule;
    }
    Aggregation count = folds.get(0);
    List<Literal> body = rule.without(count).body();
    if (count.distinct()
        && count.argument() instanceof Call row
        && row.isSkolem()
        && row.isTotal()) {
      Set<Variable> kept =
          new HashSet<>(Stream.concat(rule.head().variables(), row.variables()).toList());
      return branches(body, kept)
          .map(
              parts ->
                  rule.withBody(parts)
                      .with(Aggregation.of(count.result(), count.kind(), Constant.TRUE)))
          .orElse(rule);
    }
    if (!count.distinct()
        && body.size() == 1
        && body.get(0) instanceof Atom rows
        && isPlainSet(rows.predicate())) {
      List<Literal> unfolded =
          program.definition(rows.predicate()).rules().get(0).unfold(rows, Names.in(rule));
      return branches(unfolded, Set.copyOf(rows.variables().toList()))
          .map(parts -> rule.withBody(parts).with(count))
          .orElse(rule);
    }
    return rule;
  }

  private boolean isPlainSet(PredicateName predicate) {
    Definition definition = program.definition(predicate);
    return definition.rules().size() == 1
        && !definition.bag()
        && !definition.isOpaque()
        && !new Dependencies(program).isRecursive(predicate);
  }

  /**
   * Literals that hold once for each different row of some variables, if a body has several
   * branches.
   */
  private Optional<List<Literal>> branches(List<Literal> body, Set<Variable> kept) {
    List<List<Literal>> parts = Components.of(body, variable -> !kept.contains(variable));
    List<Rule> sets =
        parts.stream()
            .filter(part -> !holdsOnce(part, kept))
            .map(
                part ->
                    new Rule(
                        Atom.of(
                            Atom.GOAL,
                            Components.variables(part).stream().filter(kept::contains).toList()),
                        part))
            .toList();
    if (parts.stream().filter(part -> part.stream().anyMatch(Atom.class::isInstance)).count() < 2
        || sets.stream().anyMatch(set -> Safety.unsafeVariable(set).isPresent())) {
      return Optional.empty();
    }
    List<Literal> literals =
        new ArrayList<>(
            parts.stream().filter(part -> holdsOnce(part, kept)).flatMap(List::stream).toList());
    for (Rule set : sets) {
      names = names != null ? names : program.names();
      Atom head = set.head().named(names.predicate(Role.SOME));
      added.add(set.withHead(head));
      literals.add(head);
    }
    return Optional.of(literals);
  }

  private boolean holdsOnce(List<Literal> part, Set<Variable> kept) {
    return kept.containsAll(Components.variables(part))
        && part.stream()
            .noneMatch(
                l -> l instanceof Reference r && program.definition(r.atom().predicate()).bag());
  }
}
