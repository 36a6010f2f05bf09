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
 */
public record AccessPath(int order, List<Integer> columns, int prefix, int width) {
  /** For a source that finds its matches whichever columns are known. */
  public static AccessPath unordered(Atom atom, List<Variable> free, List<Variable> wanted) {
    int known = atom.arity() - free.size();
    return new AccessPath(
        0, atom.columns(term -> true), known, wanted.isEmpty() ? known : atom.arity());
  }

  /** Whether one match for each row is enough. */
  public boolean firstOnly() {
    return width == prefix;
  }
}
