package dev.quadlog.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.system.Txn;
import org.apache.jena.system.progress.MonitorOutput;
import org.apache.jena.tdb2.DatabaseMgr;
import org.apache.jena.tdb2.loader.DataLoader;
import org.apache.jena.tdb2.loader.LoaderFactory;
import org.jspecify.annotations.Nullable;

/** Jena TDB2 with its default settings, and its parallel bulk loader. */
final class Tdb2Engine implements Engine {
  @Override
  public void load(Path store, Path data) {
    DatasetGraph dataset = DatabaseMgr.connectDatasetGraph(store.toString());
    MonitorOutput silent = (format, arguments) -> {};
    DataLoader loader = LoaderFactory.parallelLoader(dataset, silent);
    loader.startBulk();
    loader.load(data.toString());
    loader.finishBulk();
  }

  @Override
  public Session open(Path store) {
    DatasetGraph dataset = DatabaseMgr.connectDatasetGraph(store.toString());
    return (text, timeout, solutions) ->
        Txn.calculateRead(dataset, () -> query(dataset, text, timeout, solutions));
  }

  private static boolean query(
      DatasetGraph dataset, String text, Duration timeout, Consumer<@Nullable Node[]> solutions) {
    try (QueryExec execution =
        QueryExec.dataset(dataset)
            .query(text)
            .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
            .build()) {
      if (execution.getQuery().isAskType()) {
        if (execution.ask()) {
          solutions.accept(new Node[0]);
        }
        return true;
      }
      RowSet rows = execution.select();
      List<Var> variables =
          rows.getResultVars().stream().sorted(Comparator.comparing(Var::getVarName)).toList();
      @Nullable Node[] solution = new Node[variables.size()];
      while (rows.hasNext()) {
        Binding binding = rows.next();
        for (int i = 0; i < solution.length; i++) {
          solution[i] = binding.get(variables.get(i));
        }
        solutions.accept(solution);
      }
      return true;
    } catch (QueryCancelledException e) {
      return false;
    }
  }
}
