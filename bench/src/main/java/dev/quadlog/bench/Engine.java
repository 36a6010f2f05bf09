package dev.quadlog.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A store that is measured. */
interface Engine {
  static Engine named(String name) {
    return switch (name) {
      case "quadlog" -> new QuadlogEngine();
      case "tdb2" -> new Tdb2Engine();
      default -> throw new IllegalArgumentException("no engine is called " + name);
    };
  }

  void load(Path store, Path data);

  Session open(Path store);

  /** An open store. */
  interface Session {
    /**
     * Parses and answers a query. Each solution is handed over with its variables in alphabetical
     * order; "yes" is one solution without variables.
     *
     * @return false if the time ran out
     */
    boolean query(String text, Duration timeout, Consumer<@Nullable Node[]> solutions);
  }
}
