package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Debian's Virtuoso 7, with 2.7 GB of buffers, all cores, and no limit on rows or time. */
final class Virtuoso extends Server {
  private static final String GRAPH = "urn:bench";

  private int sqlPort;

  Virtuoso(Path work) {
    super("Virtuoso", work);
  }

  /**
   * The time is that of the bulk loader and its checkpoint, in a server that is running already.
   */
  @Override
  double fill(Path data) throws IOException, InterruptedException {
    start();
    try {
      return Processes.millis(
          Processes.command(
              List.of("isql-vt", "127.0.0.1:" + sqlPort, "dba", "dba"),
              "exec=ld_add('%s', '%s'); rdf_loader_run(); checkpoint;".formatted(data, GRAPH)));
    } finally {
      close();
    }
  }

  @Override
  ProcessBuilder command() throws IOException {
    sqlPort = Processes.freePort();
    Files.deleteIfExists(Files.createDirectories(store).resolve("virtuoso.lck"));
    Files.writeString(
        store.resolve("virtuoso.ini"),
        """
        [Database]
        DatabaseFile = virtuoso.db
        [Parameters]
        ServerPort = 127.0.0.1:%s
        DisableUnixSocket = 1
        DirsAllowed = %s
        NumberOfBuffers = 340000
        MaxDirtyBuffers = 250000
        MaxQueryMem = 2G
        ThreadsPerQuery = %s
        AsyncQueueMaxThreads = 10
        MaxSortedTopRows = 1000000
        CaseMode = 2
        [HTTPServer]
        ServerPort = 127.0.0.1:%s
        ServerThreads = 10
        MaxKeepAlives = 10
        KeepAliveTimeout = 60
        [SPARQL]
        ResultSetMaxRows = 0
        MaxQueryExecutionTime = 0
        MaxQueryCostEstimationTime = 0
        """
            .formatted(
                sqlPort, store.getParent(), Runtime.getRuntime().availableProcessors(), port));
    return new ProcessBuilder("virtuoso-t", "+foreground")
        .directory(store.toFile())
        .redirectError(ProcessBuilder.Redirect.DISCARD);
  }

  @Override
  String queryPath() {
    return "/sparql?default-graph-uri=" + GRAPH;
  }
}
