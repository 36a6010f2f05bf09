package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;

/** A store that is loaded from a file and then serves on loopback, one at a time on the machine. */
abstract class Server implements AutoCloseable {
  static final String HEAP = "-Xmx4g";

  final String name;
  final Path store;
  int port;
  private @Nullable Process process;

  Server(String name, Path work) {
    this.name = name;
    store = work.resolve(name.replace(' ', '-'));
  }

  /** Quadlog first. */
  static List<Server> all(Path work) {
    return List.of(quadlog(work), new Virtuoso(work), tdb2(work), rdf4j(work));
  }

  static Server quadlog(Path work) {
    return quadlog(work, "");
  }

  /** With further options for the server's JVM. */
  static Server quadlog(Path work, String options) {
    return new Server("Quadlog", work) {
      @Override
      double fill(Path data) throws IOException, InterruptedException {
        return Processes.millis(Processes.quadlog(HEAP, "load", store, data));
      }

      @Override
      ProcessBuilder command() {
        return Processes.quadlog(
            HEAP + " " + options,
            "serve",
            store,
            "--port",
            port,
            "--allow-update",
            "--timeout",
            "10m",
            "--max-memory",
            "2g");
      }
    };
  }

  static Server tdb2(Path work) {
    return new Server("Jena TDB2", work) {
      @Override
      double fill(Path data) throws IOException, InterruptedException {
        return Processes.millis(
            Processes.java(Worker.class.getName(), HEAP, "tdb2", store, "load", data));
      }

      @Override
      ProcessBuilder command() {
        return Processes.java(Fuseki.class.getName(), HEAP, store, port);
      }
    };
  }

  private static Server rdf4j(Path work) {
    return new Server("RDF4J LMDB", work) {
      @Override
      double fill(Path data) throws IOException, InterruptedException {
        return Processes.millis(Processes.java(Rdf4j.class.getName(), HEAP, store, "load", data));
      }

      @Override
      ProcessBuilder command() {
        return Processes.java(Rdf4j.class.getName(), HEAP, store, "serve", port);
      }
    };
  }

  /** Loads a file into a store that does not exist yet, and returns the milliseconds. */
  abstract double fill(Path data) throws IOException, InterruptedException;

  abstract ProcessBuilder command() throws IOException;

  String queryPath() {
    return "/sparql";
  }

  final double load(Path data) throws IOException, InterruptedException {
    if (Files.exists(store)) {
      PathUtils.deleteDirectory(store);
    }
    return fill(data);
  }

  /** Starts it anew, and waits until it answers. */
  final Client start() throws IOException, InterruptedException {
    close();
    port = Processes.freePort();
    Process started = command().redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    process = started;
    Client client =
        new Client(
            "http://127.0.0.1:" + port + queryPath(), "http://127.0.0.1:" + port + "/sparql");
    while (true) {
      try {
        client.query("ASK {}");
        return client;
      } catch (IOException notYet) {
        if (started.waitFor(100, TimeUnit.MILLISECONDS)) {
          throw new IOException(name + " did not start", notYet);
        }
      }
    }
  }

  final long pid() {
    return requireNonNull(process).pid();
  }

  @Override
  public final void close() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
      process = null;
    }
  }
}
