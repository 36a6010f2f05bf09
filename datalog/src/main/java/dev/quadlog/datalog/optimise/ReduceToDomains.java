package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Reads a {@link Domain} in the place of an atom that only asks for one column, if that column is
 * the whole domain, and drops a domain that the rest of a body implies. A path that may have length
 * zero then costs nothing if one of its ends is ignored.
 *
 * <pre>
 * t(X, X) :- node(X).
 * t(X, Z) :- t(X, Y), triple(Y, :p, Z).
 * q(X) :- t(X, _).                        =>   q(X) :- node(X).
 * r(X) :- triple(X, :a, Y), t(Y, _).           r(X) :- triple(X, :a, Y).
 * </pre>
 */
final class ReduceToDomains {
  private final Program program;
  private final Map<PredicateName, Domain> domains;

  private ReduceToDomains(Program program, Map<PredicateName, Domain> domains) {
    this.program = program;
    this.domains = domains;
  }

  static Program apply(Program program) {
    Map<PredicateName, Domain> domains = Domain.all(program);
    // A rule that lost its guard runs only on values that its reader has bound, perhaps by a
    // domain.
    return domains.isEmpty()
            || program.rules().anyMatch(rule -> Safety.unsafeVariable(rule).isPresent())
        ? program
        : program.mapRules(new ReduceToDomains(program, domains)::reduce);
  }

  private Rule reduce(Rule original) {
    boolean counts = program.definition(original.predicate()).counts(original);
    Rule rule = original;
    for (Rule before = null; !rule.equals(before); ) {
      before = rule;
      // Dropping an atom can only add to these.
      Set<Term> unused = Set.copyOf(rule.singletons());
      for (Atom atom : before.all(Atom.class)) {
        Domain domain = domains.get(atom.predicate());
        if (domain != null && domain.has(atom.argument(0), rule.without(atom))) {
          rule = rule.without(atom);
        } else if (!counts) {
          rule = rule.replace(atom, List.of(asDomain(atom, unused).orElse(atom)));
        }
      }
    }
    return rule;
  }

  private Optional<Atom> asDomain(Atom atom, Set<Term> unused) {
    List<Integer> asked = atom.columns(term -> !unused.contains(term));
    Definition definition = program.definition(atom.predicate());
    if (asked.size() > 1 || atom.arity() == 0 || definition.isOpaque()) {
      return Optional.empty();
    }
    int column = asked.isEmpty() ? 0 : asked.get(0);
    Term term = atom.argument(column);
    for (Rule rule : definition.rules()) {
      if (rule.body().size() == 1 && rule.body().get(0) instanceof Atom only) {
        Domain domain = domains.get(only.predicate());
        if (domain != null
            && only.argument(0) instanceof Variable member
            && member.equals(rule.head().argument(column))
            && domain.has(term, atom)) {
          return Optional.of(Atom.of(only.predicate(), term));
        }
      }
    }
    return Optional.empty();
  }
}
