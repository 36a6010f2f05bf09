package dev.quadlog.storage;

import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.relation.Catalog;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermDictionary;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * One unchanging state of a store. Several threads may read it at once, each with cursors and a
 * {@link TermDictionary#reader} of its own.
 */
public sealed class Snapshot implements AutoCloseable permits Transaction {
  final KeyValues map;
  private final int format;
  private final Catalog catalog;
  private final TermDictionary dictionary;
  private final Relation triples;
  private final Relation quads;
  private final Relation inferred;
  private final Queue<Runnable> beforeClose = new ConcurrentLinkedQueue<>();

  Snapshot(KeyValues map, int format) {
    this.map = map;
    this.format = format;
    catalog = new Catalog(map);
    dictionary =
        new TermDictionary(map, catalog.get(Format.TERM_HASHES), Format.inlineKinds(format));
    triples = catalog.get(Format.TRIPLES);
    quads = catalog.get(Format.QUADS);
    inferred = catalog.get(Format.INFERRED);
  }

  /** A value that is equal only among snapshots with the same contents. A transaction has none. */
  public Optional<Object> commitRead() {
    return map.commitRead();
  }

  /** The version of the format in which the store lies. */
  public int format() {
    return format;
  }

  public Documents documents() {
    return new Documents(map);
  }

  public Catalog catalog() {
    return catalog;
  }

  public TermDictionary dictionary() {
    return dictionary;
  }

  /** The loaded triples of the default graph, as (subject, predicate, object). */
  public Relation triples() {
    return triples;
  }

  /** The named graphs, as (subject, predicate, object, graph). */
  public Relation quads() {
    return quads;
  }

  /** The triples of the default graph that rules derive and {@link #triples} lacks. */
  public Relation inferred() {
    return inferred;
  }

  /** The number of loaded triples in all graphs. */
  public long statements() {
    return triples.size() + quads.size();
  }

  /** Names what must happen before this closes, such as stopping threads that read. */
  public void beforeClose(Runnable action) {
    beforeClose.add(action);
  }

  @Override
  public void close() {
    for (Runnable action = beforeClose.poll(); action != null; action = beforeClose.poll()) {
      action.run();
    }
    map.close();
  }

  public long bytesInUse() {
    return map.bytesInUse();
  }
}
