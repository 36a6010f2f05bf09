package dev.quadlog.storage;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.lmdb.Counter;
import dev.quadlog.storage.lmdb.Draft;
import dev.quadlog.storage.lmdb.Replacement;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.relation.SortedTuples;
import dev.quadlog.storage.term.Renumbering;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes a store anew, without free pages, half-empty blocks and unused terms. */
public final class Compaction {
  private Compaction() {}

  /** Readers go on meanwhile, and writers wait. */
  public static void run(Store store, Cancellation cancellation) {
    try (Transaction old = store.write(cancellation);
        Draft draft = Replacement.begin(store.directory())) {
      // A fault must not be copied into a store that then looks sound.
      old.map.verifyPages();
      Integrity.check(old, store.directory(), cancellation);
      try (Store fresh = new Store(draft.directory());
          Transaction copy = fresh.write()) {
        copy(old, copy, cancellation);
        copy.commit();
      }
      cancellation.beginCommit();
      Replacement.install(draft, store.directory());
    } catch (IOException e) {
      throw QuadlogException.of("cannot compact the store " + store.directory(), e);
    }
  }

  private static void copy(Snapshot from, Transaction to, Cancellation cancellation) {
    List<String> names = new ArrayList<>(from.catalog().names(""));
    names.remove(Format.TERM_HASHES);
    Renumbering ids = new Renumbering(from.dictionary(), cancellation);
    for (String name : names) {
      Relation relation = from.catalog().get(name);
      relation.scan(
          relation.everything(),
          tuple -> {
            cancellation.check();
            for (long id : tuple) {
              ids.keep(id);
            }
          });
    }
    ids.copyTo(to.dictionary());
    Counter.BLANK_NODES.take(to.map, Counter.BLANK_NODES.next(from.map));
    from.documents()
        .names("")
        .forEach(name -> to.documents().put(name, from.documents().get(name).orElseThrow()));
    for (String name : names) {
      List<Index> sources = from.catalog().get(name).indexes();
      List<Index> targets = to.catalog().like(name, from.catalog()).indexes();
      for (int order = 0; order < sources.size(); order++) {
        targets.get(order).insertAll(renumbered(sources.get(order).cursor(), ids, cancellation));
      }
    }
  }

  private static SortedTuples renumbered(
      IndexCursor cursor, Renumbering ids, Cancellation cancellation) {
    return new SortedTuples() {
      private boolean more = cursor.seek(new long[0], 0);

      @Override
      public boolean next(long[] tuple) {
        if (!more) {
          return false;
        }
        cancellation.check();
        Arrays.setAll(tuple, position -> ids.newId(cursor.get(position)));
        more = cursor.next();
        return true;
      }
    };
  }
}
