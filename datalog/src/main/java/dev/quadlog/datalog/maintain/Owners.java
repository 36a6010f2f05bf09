package dev.quadlog.datalog.maintain;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Shape;
import dev.quadlog.datalog.table.Terms;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** Finds the part of a triple by its ids. Threads may share it. */
final class Owners {
  private final Parts parts;
  private final Terms terms;
  private final Long2ObjectMap<Part> properties = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectMap<Part> classes = new Long2ObjectOpenHashMap<>();
  private final long type;

  Owners(Parts parts, Terms terms) {
    this.parts = parts;
    this.terms = terms;
    type = terms.id(Constant.TYPE);
  }

  synchronized Part of(long[] triple) {
    boolean typed = triple[1] == type;
    long key = triple[typed ? 2 : 1];
    Part part = (typed ? classes : properties).get(key);
    if (part == null) {
      part =
          parts.nearest(
              typed
                  ? new Shape(Constant.TYPE, terms.constant(key))
                  : new Shape(terms.constant(key), null));
      (typed ? classes : properties).put(key, part);
    }
    return part;
  }

  /** Whether a fact that one of a part's rules gives is that part's to keep. */
  boolean owns(Part part, long[] fact) {
    if (part.shape == null) {
      return true;
    }
    return Terms.isTerm(fact[0])
        && Terms.isTerm(fact[1])
        && Terms.isTerm(fact[2])
        && (part.family.size() == 1 || of(fact).equals(part));
  }
}
