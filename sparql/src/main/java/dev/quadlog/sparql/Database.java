package dev.quadlog.sparql;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.load.BulkLoader;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;

/** An open store. Threads may share it; each call reads one snapshot. */
public final class Database implements AutoCloseable {
  private final Store store;

  private Database(Store store) {
    this.store = store;
  }

  /** Opens a store that exists. */
  public static Database open(Path directory) {
    return new Database(Store.open(directory));
  }

  /** Loads all inputs or none into a store, which is created if need be. */
  public static BulkLoader.Result load(
      Path directory, List<RdfInput> inputs, LoadListener listener, Cancellation cancellation) {
    boolean existed = Files.exists(directory);
    boolean loaded = false;
    try (Store store = Store.openOrCreate(directory)) {
      try {
        BulkLoader.Result result = new BulkLoader(store, listener, cancellation).load(inputs);
        loaded = true;
        return result;
      } finally {
        if (!loaded) {
          store.removeIfBlank();
        }
      }
    } finally {
      if (!loaded && !existed) {
        // This fails, as it should, if another process has put something there meanwhile.
        directory.toFile().delete();
      }
    }
  }

  /** Runs a program. The evaluation is good until {@code reader} returns. */
  public void evaluate(Program program, Settings settings, Consumer<Evaluation> reader) {
    try (Snapshot snapshot = store.read()) {
      reader.accept(new Evaluation(program, snapshot, settings));
    }
  }

  /** Answers a query. The rows are good until {@code reader} returns. */
  public void query(PreparedQuery query, Settings settings, Consumer<Rows> reader) {
    evaluate(query.program(), settings, run -> reader.accept(run.rows(run.outputs().get(0))));
  }

  /** Applies a request in one transaction. */
  public Edit.Counts update(PreparedUpdate update, Settings settings) {
    try (Transaction transaction = store.write()) {
      Edit.Counts counts = update.apply(store, transaction, settings);
      settings.cancellation().beginCommit();
      transaction.commit();
      return counts;
    }
  }

  /** Hands over every statement. The graph of those in the default graph is null. */
  public void dump(Consumer<Quad> sink, Cancellation cancellation) {
    try (Snapshot snapshot = store.read()) {
      Terms terms = new Terms(snapshot.dictionary(), new MemoryBudget(0));
      for (Relation relation : List.of(snapshot.triples(), snapshot.quads())) {
        Index index = relation.indexes().get(0);
        IndexCursor cursor = index.cursor();
        Node[] nodes = new Node[4];
        for (boolean more = cursor.seek(new long[0], 0); more; more = cursor.next()) {
          cancellation.check();
          for (int position = 0; position < index.arity(); position++) {
            nodes[index.column(position)] = terms.node(cursor.get(position));
          }
          sink.accept(Quad.create(nodes[3], nodes[0], nodes[1], nodes[2]));
        }
      }
    }
  }

  public Statistics statistics() {
    try (Snapshot snapshot = store.read()) {
      return Statistics.of(snapshot, store.sizeOnDisk());
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
