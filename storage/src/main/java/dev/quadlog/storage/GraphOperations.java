package dev.quadlog.storage;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * Operations on whole graphs of a transaction. They take a few statements at a time, so a graph may
 * have any size. A graph is given by its id, or as {@link TermIds#DEFAULT_GRAPH}.
 */
public final class GraphOperations {
  private static final int CHUNK_ROWS = 1 << 16;
  private static final int GRAPH = 3;

  private final Transaction transaction;
  private final Cancellation cancellation;

  public GraphOperations(Transaction transaction, Cancellation cancellation) {
    this.transaction = transaction;
    this.cancellation = cancellation;
  }

  /** Deletes all triples of a graph, and returns how many there were. */
  public long clear(long graph) {
    long before = transaction.statements();
    forEachChunk(
        graph,
        (triples, size) ->
            relation(graph).deleteAll(inGraph(triples, size, graph), size, Runnable::run));
    return before - transaction.statements();
  }

  /** Inserts the triples of one graph into another, and returns how many were new there. */
  public long add(long from, long to) {
    long before = transaction.statements();
    forEachChunk(from, (triples, size) -> relation(to).insertAll(inGraph(triples, size, to), size));
    return transaction.statements() - before;
  }

  private Relation relation(long graph) {
    return graph == TermIds.DEFAULT_GRAPH ? transaction.triples() : transaction.quads();
  }

  private static long[][] inGraph(long[][] triples, int size, long graph) {
    if (graph == TermIds.DEFAULT_GRAPH) {
      return triples;
    }
    long[][] quads = Arrays.copyOf(triples, GRAPH + 1);
    quads[GRAPH] = new long[size];
    Arrays.fill(quads[GRAPH], graph);
    return quads;
  }

  /** The action may change the store, so each chunk seeks its start in the order SPO or GSPO. */
  private void forEachChunk(long graph, ObjIntConsumer<long[][]> action) {
    if (graph == TermIds.NONE) {
      return;
    }
    int prefix = graph == TermIds.DEFAULT_GRAPH ? 0 : 1;
    long[] start = new long[prefix + GRAPH];
    Arrays.fill(start, 0, prefix, graph);
    for (int room = 16, size; ; room = Math.min(CHUNK_ROWS, 16 * room)) {
      cancellation.check();
      long[][] triples = new long[GRAPH][room];
      IndexCursor cursor = relation(graph).indexes().get(0).cursor();
      boolean more = cursor.seek(start, start.length) && cursor.startsWith(start, prefix);
      for (size = 0; more && size < room; size++) {
        for (int column = 0; column < GRAPH; column++) {
          triples[column][size] = cursor.get(prefix + column);
        }
        more = cursor.next() && cursor.startsWith(start, prefix);
      }
      if (more) {
        Arrays.setAll(start, cursor::get);
      }
      if (size > 0) {
        action.accept(triples, size);
      }
      if (!more) {
        return;
      }
    }
  }
}
