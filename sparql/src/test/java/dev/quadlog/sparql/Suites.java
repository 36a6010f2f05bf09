package dev.quadlog.sparql;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.List;

/** The public test data, which is not part of the project. */
final class Suites {
  private Suites() {}

  static Path folder(String name) {
    return Path.of(System.getProperty("quadlog.suites"), name);
  }

  static Database load(Path store, RdfInput... inputs) {
    Database.load(store, List.of(inputs), LoadListener.SILENT, new Cancellation());
    return Database.open(store);
  }
}
