package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.Relation;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/** Picks the sort order in which to read a stored atom. */
final class IndexChoice {
  private IndexChoice() {}

  /**
   * Of the orders that start with all known columns, prefers the one that can skip most, then the
   * one whose constants come first, which keeps the probes close together, and then the one that
   * groups the rows by a variable of the answer, which keeps duplicates close together.
   *
   * @param wanted the free variables whose different values matter
   */
  static Operator.IndexJoin choose(
      Atom atom,
      Relation relation,
      List<Variable> free,
      List<Variable> wanted,
      List<Variable> answer) {
    int prefix = atom.arity() - free.size();
    Predicate<Term> isFree = term -> term instanceof Variable v && free.contains(v);
    ToIntFunction<Index> width =
        index ->
            Math.max(prefix, end(index, atom, t -> t instanceof Variable v && wanted.contains(v)));
    Index best =
        relation.indexes().stream()
            .filter(index -> end(index, atom, isFree.negate()) == prefix)
            .min(
                Comparator.comparingInt(width)
                    .thenComparingInt(index -> end(index, atom, Constant.class::isInstance))
                    .thenComparingInt(
                        index ->
                            end(index, atom, t -> t instanceof Variable v && answer.contains(v))))
            .orElseThrow();
    return new Operator.IndexJoin(atom, best, prefix, width.applyAsInt(best));
  }

  /** The position after the last whose term passes a test. */
  private static int end(Index index, Atom atom, Predicate<Term> test) {
    int end = atom.arity();
    while (end > 0 && !test.test(atom.argument(index.column(end - 1)))) {
      end--;
    }
    return end;
  }
}
