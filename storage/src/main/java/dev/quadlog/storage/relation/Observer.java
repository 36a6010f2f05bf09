package dev.quadlog.storage.relation;

/** Hears of each real change of a relation, while it is being made. It must not touch the store. */
public interface Observer {
  /** A tuple came or went. */
  void changed(long[] tuple, boolean inserted);

  /** All tuples went. */
  void cleared();
}
