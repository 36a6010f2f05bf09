package dev.quadlog.bench;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Quadlog, as the command line runs it. */
final class QuadlogEngine implements Engine {
  @Override
  public void load(Path store, Path data) {
    Database.load(store, List.of(RdfInput.of(data)), LoadListener.SILENT, new Cancellation());
  }

  @Override
  public Session open(Path store) {
    Database database = Database.open(store);
    return (text, timeout, solutions) -> {
      Cancellation cancellation = new Cancellation();
      cancellation.cancelAfter(timeout);
      try {
        PreparedQuery query = PreparedQuery.of(SourceText.of("query", text));
        database.query(query, Settings.of(cancellation), rows -> read(rows, solutions));
        return true;
      } catch (QuadlogException e) {
        System.err.println("quadlog: " + e.getMessage());
        return false;
      }
    };
  }

  private static void read(Rows rows, Consumer<@Nullable Node[]> solutions) {
    int[] order = rows.columns().stream().sorted().mapToInt(rows.columns()::indexOf).toArray();
    @Nullable Node[] solution = new Node[order.length];
    while (rows.next()) {
      for (int i = 0; i < order.length; i++) {
        solution[i] = rows.get(order[i]);
      }
      solutions.accept(solution);
    }
  }
}
