package dev.quadlog.sparql;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.List;

/** The public test data, which is not part of the project. */
final class Suites {
  private Suites() {}

  /** Skips the calling test if the data is not there. */
  static Path folder(String name) {
    String root = System.getProperty("quadlog.suites", "");
    assumeTrue(!root.isBlank(), "set quadlog.suites to run the public suites");
    return Path.of(root, name);
  }

  static Database load(Path store, RdfInput... inputs) {
    Database.load(store, List.of(inputs), LoadListener.SILENT, new Cancellation());
    return Database.open(store);
  }
}
