package dev.quadlog.storage;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SpillFile;
import dev.quadlog.storage.lmdb.Counter;
import dev.quadlog.storage.lmdb.Draft;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Replacement;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.relation.RelationBuilder;
import dev.quadlog.storage.term.Renumbering;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes a store anew in the current format: with a sorted dictionary, and without free pages,
 * half-empty blocks and unused terms. The copy is a draft until its transaction commits, so a
 * failure or a kill leaves the store as it was. Readers go on meanwhile, and writers wait.
 */
public final class Compaction implements AutoCloseable {
  private final Path directory;
  private final Cancellation cancellation;

  /** The store as it is. Its transaction holds the write lock, and changes nothing. */
  private final Snapshot old;

  private @Nullable Draft draft;
  private @Nullable Store fresh;

  private Compaction(Path directory, Snapshot old, Cancellation cancellation) {
    this.directory = directory;
    this.old = old;
    this.cancellation = cancellation;
  }

  public static void run(Store store, Cancellation cancellation) {
    try (Transaction copy = store.rewrite(cancellation)) {
      cancellation.beginCommit();
      copy.commit();
    }
  }

  /**
   * Copies a store whose write lock the snapshot holds. The transaction takes the snapshot over.
   */
  static Transaction begin(Path directory, Snapshot old, Cancellation cancellation) {
    Compaction compaction = new Compaction(directory, old, cancellation);
    Transaction copy = null;
    try {
      copy = compaction.beginDraft();
      compaction.copyTo(copy);
      return copy;
    } catch (RuntimeException | Error e) {
      try (compaction) {
        if (copy != null) {
          copy.close();
        }
      }
      throw e;
    }
  }

  private Transaction beginDraft() {
    // A fault must not be copied into a store that then looks sound.
    old.map.verifyPages();
    Integrity.check(old, directory, cancellation);
    try {
      draft = Replacement.begin(directory);
    } catch (IOException e) {
      throw failure(e);
    }
    fresh = new Store(draft.directory());
    KeyValues map = fresh.begin(true);
    try {
      Format.initialize(map);
      return new Transaction(map, this);
    } catch (RuntimeException e) {
      map.close();
      throw e;
    }
  }

  private void copyTo(Transaction copy) {
    List<String> names = new ArrayList<>(old.catalog().names(""));
    names.remove(Format.TERM_HASHES);
    Renumbering ids = new Renumbering(old.dictionary(), cancellation);
    names.forEach(name -> scan(name, tuple -> Arrays.stream(tuple).forEach(ids::keep)));
    if (isMigration()) {
      // Nobody asked for a migration, so it changes no label.
      ids.keepNulls();
    }
    try (SpillFile file = new SpillFile(directory)) {
      ids.copyTo(copy.dictionary(), file, Store.chunkBytes());
      names.forEach(name -> copy(name, copy.catalog().like(name, old.catalog()), ids));
    }
    Counter.BLANK_NODES.take(copy.map, Counter.BLANK_NODES.next(old.map));
    for (String name : old.documents().names("")) {
      copy.documents().put(name, old.documents().get(name).orElseThrow());
    }
  }

  /** New ids have another order, so the tuples are sorted again. */
  private void copy(String name, Relation target, Renumbering ids) {
    long fitting = Store.chunkBytes() / (RelationBuilder.SORT_BYTES + target.arity() * Long.BYTES);
    int room = (int) Math.min(fitting, old.catalog().get(name).size());
    long[][] columns = new long[target.arity()][room];
    int[] size = {0};
    try (SpillFile file = new SpillFile(directory)) {
      RelationBuilder builder = new RelationBuilder(target, file, cancellation);
      scan(
          name,
          tuple -> {
            if (size[0] == room) {
              builder.spill(columns, room);
              size[0] = 0;
            }
            for (int column = 0; column < tuple.length; column++) {
              columns[column][size[0]] = ids.newId(tuple[column]);
            }
            size[0]++;
          });
      builder.finish(columns, size[0], () -> {});
    }
  }

  private void scan(String name, Consumer<long[]> action) {
    Relation relation = old.catalog().get(name);
    relation.scan(
        relation.everything(),
        tuple -> {
          cancellation.check();
          action.accept(tuple);
        });
  }

  boolean isMigration() {
    return old.format() != Format.VERSION;
  }

  /** Puts the committed copy in the store's place, and lets other writers go on. */
  void install() {
    try (Compaction finished = this) {
      requireNonNull(finished.fresh).close();
      Replacement.install(requireNonNull(draft), directory);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    Draft unfinished = draft;
    draft = null;
    try (old;
        unfinished) {
      if (fresh != null) {
        fresh.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private QuadlogException failure(IOException cause) {
    String work = isMigration() ? "migrate" : "compact";
    return QuadlogException.of("cannot " + work + " the store " + directory, cause);
  }
}
