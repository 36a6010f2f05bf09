package dev.quadlog.bench;

import org.apache.jena.fuseki.main.FusekiServer;
import org.apache.jena.tdb2.DatabaseMgr;

/** Serves a TDB2 store with Fuseki's defaults: {@code STORE PORT}. */
final class Fuseki {
  private Fuseki() {}

  public static void main(String[] arguments) {
    FusekiServer.create()
        .loopback(true)
        .port(Integer.parseInt(arguments[1]))
        .add("/sparql", DatabaseMgr.connectDatasetGraph(arguments[0]))
        .start()
        .join();
  }
}
