package dev.quadlog.storage;

import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.relation.Catalog;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermDictionary;
import java.util.Optional;

/** One unchanging state of a store, for one thread at a time. */
public sealed class Snapshot implements AutoCloseable permits Transaction {
  final KeyValues map;
  private final Catalog catalog;
  private final TermDictionary dictionary;
  private final Relation triples;
  private final Relation quads;
  private final Relation inferred;

  Snapshot(KeyValues map) {
    this.map = map;
    catalog = new Catalog(map);
    dictionary = new TermDictionary(map, catalog.get(Format.TERM_HASHES));
    triples = catalog.get(Format.TRIPLES);
    quads = catalog.get(Format.QUADS);
    inferred = catalog.get(Format.INFERRED);
  }

  /** A value that is equal only among snapshots with the same contents. A transaction has none. */
  public Optional<Object> commitRead() {
    return map.commitRead();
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

  @Override
  public void close() {
    map.close();
  }

  public long bytesInUse() {
    return map.bytesInUse();
  }
}
