package dev.quadlog.storage.load;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SpillFile;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.RelationBuilder;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermSorter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/**
 * Loads documents in one transaction: all of them or none. The statements are read in chunks that
 * fit the heap.
 *
 * <p>If the first chunk has several times as many texts as the dictionary, the texts of all chunks
 * are sorted together, and the chunks wait on disk for their ids. Otherwise each chunk adds its
 * texts to the dictionary's tail at once. A chunk that has its ids goes to a {@link
 * RelationBuilder} for the triples and to one for the quads.
 */
public final class BulkLoader {
  /**
   * What a load did.
   *
   * @param added how many of the statements were new to the store
   */
  public record Result(long statements, long added) {}

  private static final int HEAD_FACTOR = 4;

  private final Store store;
  private final LoadListener listener;
  private final Cancellation cancellation;
  private final long chunkBytes;
  private long statements;
  private boolean written;

  /** The statements that did not fit the last chunk; null once all are read. */
  private RdfReader.@Nullable Batch unread;

  /** A loader for one use that takes about a third of the heap. */
  public BulkLoader(Store store, LoadListener listener, Cancellation cancellation) {
    this(store, listener, cancellation, Store.chunkBytes());
  }

  BulkLoader(Store store, LoadListener listener, Cancellation cancellation, long chunkBytes) {
    this.store = store;
    this.listener = listener;
    this.cancellation = cancellation;
    this.chunkBytes = chunkBytes;
  }

  /**
   * After a failure, the transaction is as good as before unless the loader {@link #hasWritten}.
   */
  public Result load(List<RdfInput> inputs, Transaction transaction) {
    JenaSystem.init();
    long before = transaction.statements();
    try (RdfReader reader = new RdfReader(inputs, listener, true);
        SpillFile runs = new SpillFile(store.directory())) {
      RelationBuilder triples = new RelationBuilder(transaction.triples(), runs, cancellation);
      RelationBuilder quads = new RelationBuilder(transaction.quads(), runs, cancellation);
      Consumer<Chunk> spill =
          chunk -> {
            triples.spill(chunk.triples().arrays(), chunk.triples().size());
            quads.spill(chunk.quads().arrays(), chunk.quads().size());
          };
      Chunk first = read(reader, transaction);
      Chunk last =
          first.texts() >= HEAD_FACTOR * transaction.dictionary().size()
              ? intoHead(first, reader, transaction, spill)
              : intoTail(first, reader, transaction, spill);
      written = true;
      int total =
          triples.indexesToWrite(last.triples().size()) + quads.indexesToWrite(last.quads().size());
      AtomicInteger done = new AtomicInteger();
      Runnable progress = () -> listener.indexed(done.getAndIncrement(), total);
      triples.finish(last.triples().arrays(), last.triples().size(), progress);
      quads.finish(last.quads().arrays(), last.quads().size(), progress);
      Prefixes.add(transaction, reader.prefixes());
      return new Result(statements, transaction.statements() - before);
    } catch (QuadlogException e) {
      if (!written) {
        transaction.blankLabels().clear();
      }
      throw e;
    }
  }

  /** Whether the load has made changes that only the end of the transaction can undo. */
  public boolean hasWritten() {
    return written;
  }

  /** Reads the rest, and hands over every chunk but one, which it returns. All have their ids. */
  private Chunk intoTail(
      Chunk first, RdfReader reader, Transaction transaction, Consumer<Chunk> spill) {
    TermDictionary dictionary = transaction.dictionary();
    for (Chunk chunk = first; ; chunk = read(reader, transaction)) {
      chunk.resolveTexts(dictionary.addAll(chunk.takeTexts()), dictionary);
      if (unread == null) {
        return chunk;
      }
      spill.accept(chunk);
      chunk.clear();
    }
  }

  /** Likewise, with the texts of all chunks sorted together. */
  private Chunk intoHead(
      Chunk first, RdfReader reader, Transaction transaction, Consumer<Chunk> spill) {
    TermDictionary dictionary = transaction.dictionary();
    try (SpillFile file = new SpillFile(store.directory())) {
      TermSorter sorter = new TermSorter(file);
      List<SpillFile.Region> waiting = new ArrayList<>();
      Chunk chunk = first;
      for (; unread != null; chunk = read(reader, transaction)) {
        sorter.spill(chunk.takeTexts());
        waiting.add(chunk.writeTo(file));
        chunk.clear();
      }
      written = true;
      chunk.resolveTexts(sorter.finish(chunk.takeTexts(), dictionary, cancellation), dictionary);
      for (int number = 0; number < waiting.size(); number++) {
        spill.accept(chunk);
        chunk.replaceBy(file.read(waiting.get(number)));
        chunk.resolveTexts(sorter.ids(number), dictionary);
      }
      return chunk;
    }
  }

  /** The next chunk, whose blank nodes have their ids. */
  private Chunk read(RdfReader reader, Transaction transaction) {
    Chunk chunk = new Chunk();
    RdfReader.Batch batch = unread != null ? unread : reader.next(cancellation).orElse(null);
    for (boolean full = false;
        batch != null && !full;
        batch = reader.next(cancellation).orElse(null)) {
      try {
        chunk.add(batch);
      } catch (QuadlogException e) {
        throw new QuadlogException(batch.document() + ": " + e.getMessage(), e);
      }
      statements += batch.size();
      listener.read(statements, batch.progress());
      full = chunk.footprint() > chunkBytes;
    }
    unread = batch;
    chunk.resolveBlankNodes(transaction, batch == null);
    return chunk;
  }
}
