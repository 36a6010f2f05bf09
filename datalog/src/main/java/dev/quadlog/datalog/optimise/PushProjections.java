package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import java.util.Map;

/**
 * Drops the columns that an atom ignores from the rules that it reads, and duplicates too where
 * nothing counts them.
 *
 * <pre>
 * q(Z) :- t(_, Z).                      q(Z) :- t_1(Z).
 * t(X, Y) :- e(X, Y).              =>   t_1(Y) :- e(X, Y).
 * t(X, Z) :- t(X, Y), e(Y, Z).          t_1(Z) :- t_1(Y), e(Y, Z).
 * </pre>
 */
final class PushProjections {
  private PushProjections() {}

  static Program apply(Program program) {
    return Specialiser.apply(
        program,
        (reference, unused, counted) -> {
          Atom atom = reference.atom();
          boolean bag = program.definition(atom.predicate()).bag();
          boolean multiplies = counted && !(reference instanceof Negation);
          // Rows of a set that differ only in an ignored column would be counted once.
          List<Integer> columns =
              atom.columns(
                  term ->
                      (multiplies && !bag) || !(term instanceof Variable v && unused.contains(v)));
          return new Specialiser.Version(atom.predicate(), Map.of(), columns, bag && multiplies);
        });
  }
}
