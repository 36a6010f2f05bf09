package dev.quadlog.storage.load;

import java.util.ArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import dev.quadlog.common.Cancellation;
import java.util.function.Consumer;
import org.apache.jena.sys.JenaSystem;
import java.util.List;
import java.util.Optional;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.relation.RelationBuilder;
import dev.quadlog.common.SpillFile;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermSorter;
import dev.quadlog.storage.Transaction;
/**
 * Loads documents in one transaction: all of them or none. The statements are read in chunks that
 * fit the heap.
 *
 * <p>Into an empty dictionary, the texts of all chunks are sorted together, and the chunks wait on
 * disk for their ids. Otherwise each chunk adds its texts to the dictionary's tail at once. A chunk
 * that has its ids goes to a {@link RelationBuilder} for the triples and to one for the quads.
 */
public final class BulkLoader {
  /**
   * What a load did.
   *
   * @param added how many of the statements were new to the store
   */
  public record Result(long statements, long added) {}

  private final Store store;
  private final LoadListener listener;
  private final Cancellation cancellation;
  private final long chunkBytes;
  private long statements;
  private boolean written;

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

  /** After a failure, the transaction is as good as before unless the loader {@link #hasWritten}. */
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
      Chunk last =
          transaction.dictionary().size() == 0
              ? readIntoHead(reader, transaction, spill)
              : readIntoTail(reader, transaction, spill);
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

  /** Hands over every chunk but one, which it returns. All have their ids. */
  private Chunk readIntoTail(RdfReader reader, Transaction transaction, Consumer<Chunk> spill) {
    TermDictionary dictionary = transaction.dictionary();
    Consumer<Chunk> resolve =
        chunk -> chunk.resolveTexts(dictionary.addAll(chunk.takeTexts()), dictionary);
    Chunk last = readAll(reader, transaction, resolve.andThen(spill));
    resolve.accept(last);
    return last;
  }

  /** Likewise for an empty dictionary. */
  private Chunk readIntoHead(RdfReader reader, Transaction transaction, Consumer<Chunk> spill) {
    TermDictionary dictionary = transaction.dictionary();
    try (SpillFile file = new SpillFile(store.directory())) {
      TermSorter sorter = new TermSorter(file);
      List<SpillFile.Region> waiting = new ArrayList<>();
      Chunk chunk =
          readAll(
              reader,
              transaction,
              full -> {
                sorter.spill(full.takeTexts());
                waiting.add(full.writeTo(file));
              });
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

  /** Hands over each full chunk, and returns the last. Their blank nodes have ids. */
  private Chunk readAll(RdfReader reader, Transaction transaction, Consumer<Chunk> full) {
    Chunk chunk = new Chunk();
    for (Optional<RdfReader.Batch> next = reader.next(cancellation);
        next.isPresent();
        next = reader.next(cancellation)) {
      if (chunk.footprint() > chunkBytes) {
        chunk.resolveBlankNodes(transaction, false);
        full.accept(chunk);
        chunk = new Chunk();
      }
      RdfReader.Batch batch = next.get();
      try {
        chunk.add(batch);
      } catch (QuadlogException e) {
        throw new QuadlogException(batch.document() + ": " + e.getMessage(), e);
      }
      statements += batch.size();
      listener.read(statements, batch.progress());
    }
    chunk.resolveBlankNodes(transaction, true);
    return chunk;
  }
}
