package dev.quadlog.storage.load;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.SortedTuples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.jena.sys.JenaSystem;

/**
 * Loads documents in one transaction: all of them or none.
 *
 * <p>When a chunk is full, its terms go into the dictionary and its statements, sorted in every
 * order, into a spill file. At the end each index takes the merge of its runs.
 */
public final class BulkLoader {
  /**
   * What a load did.
   *
   * @param added how many of the statements were new to the store
   */
  public record Result(long statements, long added) {}

  private static final long MAX_CHUNK_BYTES = 1L << 30;
  private static final int MAX_BUFFER_TUPLES = 4096;

  private final Store store;
  private final LoadListener listener;
  private final Cancellation cancellation;
  private final long chunkBytes;
  private final Map<Index, List<SpillFile.Run>> runs = new HashMap<>();
  private long statements;
  private boolean written;

  /** A loader for one use that takes about a third of the heap. */
  public BulkLoader(Store store, LoadListener listener, Cancellation cancellation) {
    this(
        store,
        listener,
        cancellation,
        Math.min(MAX_CHUNK_BYTES, Runtime.getRuntime().maxMemory() / 3));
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
    try (RdfReader reader = new RdfReader(inputs, listener, true);
        SpillFile spill = new SpillFile(store.directory())) {
      Chunk last = readAll(reader, transaction, spill);
      last.resolve(transaction, true);
      written = true;
      Prefixes.add(transaction, reader.prefixes());
      return new Result(statements, writeIndexes(sorts(transaction, last), spill, transaction));
    } catch (QuadlogException e) {
      if (!written) {
        transaction.blankLabels().clear();
      }
      throw e;
    }
  }

  /** Whether statements have begun to enter the indexes. */
  public boolean hasWritten() {
    return written;
  }

  /** Spills every chunk but the last, which it returns. */
  private Chunk readAll(RdfReader reader, Transaction transaction, SpillFile spill) {
    Chunk chunk = new Chunk();
    for (Optional<RdfReader.Batch> next = reader.next(cancellation);
        next.isPresent();
        next = reader.next(cancellation)) {
      if (chunk.footprint() > chunkBytes) {
        chunk.resolve(transaction, false);
        sortAhead(
            sorts(transaction, chunk),
            (index, sorted) -> runsOf(index).add(spill.write(sorted, index.arity())));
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
    return chunk;
  }

  private long writeIndexes(List<Sort> sorts, SpillFile spill, Transaction transaction) {
    long before = transaction.statements();
    AtomicInteger done = new AtomicInteger();
    sortAhead(
        sorts,
        (index, sorted) -> {
          listener.indexed(done.getAndIncrement(), sorts.size());
          List<SpillFile.Run> spilled = runsOf(index);
          long share = chunkBytes / 4 / (spilled.size() + 1) / (index.arity() * (long) Long.BYTES);
          int buffer = (int) Math.max(1, Math.min(MAX_BUFFER_TUPLES, share));
          List<SortedTuples> all = new ArrayList<>(List.of(sorted));
          spilled.forEach(run -> all.add(spill.read(run, index.arity(), buffer)));
          index.insertAll(new MergedRuns(all, index.arity(), cancellation));
        });
    return transaction.statements() - before;
  }

  private List<SpillFile.Run> runsOf(Index index) {
    return runs.computeIfAbsent(index, unused -> new ArrayList<>());
  }

  /** The statements of a chunk that an index is to get. */
  private record Sort(Index index, Chunk.Columns statements) {
    CompletableFuture<SortedTuples> start() {
      return CompletableFuture.supplyAsync(
          () -> SortedTuples.sort(index.permute(statements.arrays()), statements.size()));
    }
  }

  private List<Sort> sorts(Transaction transaction, Chunk chunk) {
    return Stream.concat(
            transaction.triples().indexes().stream().map(index -> new Sort(index, chunk.triples())),
            transaction.quads().indexes().stream().map(index -> new Sort(index, chunk.quads())))
        .filter(sort -> sort.statements().size() > 0 || !runsOf(sort.index()).isEmpty())
        .toList();
  }

  /** Hands each sorted order to {@code consumer} while another thread sorts the next. */
  private void sortAhead(List<Sort> sorts, BiConsumer<Index, SortedTuples> consumer) {
    CompletableFuture<SortedTuples> next = null;
    for (int i = 0; i < sorts.size(); i++) {
      SortedTuples sorted = (next != null ? next : sorts.get(i).start()).join();
      next = i + 1 < sorts.size() ? sorts.get(i + 1).start() : null;
      cancellation.check();
      consumer.accept(sorts.get(i).index(), sorted);
    }
  }
}
