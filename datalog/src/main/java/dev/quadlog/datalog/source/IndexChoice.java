package dev.quadlog.datalog.source;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.relation.Index;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Picks the sort order in which to read a stored atom. */
final class IndexChoice {
  private IndexChoice() {}

  /**
   * Of the orders that start with most known columns, prefers the one that can skip most, then the
   * one whose constants come first, which keeps the probes close together, and then the one that
   * groups the rows by a variable of the answer, which keeps duplicates close together.
   *
   * @param wanted the free variables whose different values matter
   */
  static AccessPath choose(
      Atom atom,
      List<Index> indexes,
      List<Variable> free,
      List<Variable> wanted,
      List<Variable> answer) {
    int known = atom.arity() - free.size();

    ToIntFunction<Index> prefix = index -> prefix(index, atom, free);
    ToIntFunction<Index> width =
        index ->
            prefix.applyAsInt(index) < known
                ? atom.arity()
                : Math.max(
                    known, end(index, atom, t -> t instanceof Variable v && wanted.contains(v)));
    Index best =
        Collections.min(
            indexes,
            Comparator.comparingInt(prefix)
                .reversed()
                .thenComparingInt(width)
                .thenComparingInt(index -> end(index, atom, Constant.class::isInstance))
                .thenComparingInt(
                    index -> end(index, atom, t -> t instanceof Variable v && answer.contains(v))));
    List<Integer> columns = IntStream.range(0, atom.arity()).mapToObj(best::column).toList();
    return new AccessPath(
        indexes.indexOf(best), columns, prefix.applyAsInt(best), width.applyAsInt(best));
  }

  /**
   * The narrowest order in which all constants come first and a variable follows, if there is one.
   */
  static Optional<AccessPath> sortedOn(
      Atom atom, List<Index> indexes, Variable variable, List<Variable> wanted) {
    List<Variable> free = atom.variables().toList();
    int constants = atom.arity() - free.size();
    return indexes.stream()
        .filter(
            index ->
                prefix(index, atom, free) == constants
                    && atom.argument(index.column(constants)).equals(variable))
        .map(
            index ->
                new AccessPath(
                    indexes.indexOf(index),
                    IntStream.range(0, atom.arity()).mapToObj(index::column).toList(),
                    constants,
                    end(index, atom, wanted::contains)))
        .min(Comparator.comparingInt(AccessPath::width));
  }

  private static int prefix(Index index, Atom atom, List<Variable> free) {
    int length = 0;
    while (length < atom.arity()
        && !(atom.argument(index.column(length)) instanceof Variable v && free.contains(v))) {
      length++;
    }
    return length;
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
