package dev.quadlog.storage;

import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.relation.Relation;
import org.jspecify.annotations.Nullable;

/**
 * The state that the one writer is making, on the thread that began it. Its relations and
 * dictionary accept changes, which closing without a commit undoes.
 */
public final class Transaction extends Snapshot {
  /** Set if the changes go to a copy, which replaces the store at the commit. */
  private final @Nullable Compaction copy;

  Transaction(KeyValues map, @Nullable Compaction copy) {
    super(map, Format.VERSION);
    this.copy = copy;
  }

  /** Room for a load to remember its blank node labels. It is empty at every commit. */
  public Relation blankLabels() {
    return catalog().get(Format.BLANK_LABELS);
  }

  /** Whether its commit replaces a store of an older format. */
  public boolean isMigration() {
    return copy != null && copy.isMigration();
  }

  /** Makes the changes durable and visible, and ends the transaction. */
  public void commit() {
    map.commit();
    if (copy != null) {
      copy.install();
    }
  }

  @Override
  public void close() {
    try (copy) {
      super.close();
    }
  }
}
