package dev.quadlog.datalog.source;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;

/**
 * How a source is read. It is a plain value, so a plan that holds it can run on later snapshots.
 *
 * @param order the number of the index, if the source has any
 * @param columns the atom's columns as the index has them
 * @param prefix how many leading positions of the index are known
 * @param width how many leading positions tell matches apart; the others may be skipped
 * @param weighs whether each match comes with the number of facts that it stands for
 */
public record AccessPath(int order, List<Integer> columns, int prefix, int width, boolean weighs) {
  /** What a row gets of its matches. */
  public enum Yield {
    ALL,
    FIRST,
    /** One row whose weight is their number. */
    COUNT
  }

  public AccessPath(int order, List<Integer> columns, int prefix, int width) {
    this(order, columns, prefix, width, false);
  }

  public AccessPath weighing() {
    return new AccessPath(order, columns, prefix, width, true);
  }

  /** For a source that finds its matches whichever columns are known. */
  public static AccessPath unordered(Atom atom, List<Variable> free, List<Variable> wanted) {
    int known = atom.arity() - free.size();
    return new AccessPath(
        0, atom.columns(term -> true), known, wanted.isEmpty() ? known : atom.arity());
  }

  /** For a source that cannot skip within a row's matches. */
  public Yield matches() {
    return width > prefix ? Yield.ALL : weighs ? Yield.COUNT : Yield.FIRST;
  }
}
