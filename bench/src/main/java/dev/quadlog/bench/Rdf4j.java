package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import org.eclipse.rdf4j.common.transaction.IsolationLevels;
import org.eclipse.rdf4j.query.BooleanQuery;
import org.eclipse.rdf4j.query.Query;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.resultio.text.csv.SPARQLResultsCSVWriter;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.sail.lmdb.LmdbStore;
import org.eclipse.rdf4j.sail.lmdb.config.LmdbStoreConfig;

/**
 * RDF4J's LMDB store behind the JDK's HTTP server: {@code STORE load DATA}, or {@code STORE serve
 * PORT}.
 */
final class Rdf4j {
  private Rdf4j() {}

  public static void main(String[] arguments) throws IOException {
    SailRepository store =
        new SailRepository(
            new LmdbStore(
                new File(arguments[0]),
                new LmdbStoreConfig("spoc,posc,ospc")
                    .setTripleDBSize(1L << 34)
                    .setValueDBSize(1L << 34)));
    if (arguments[1].equals("load")) {
      try (RepositoryConnection connection = store.getConnection()) {
        connection.begin(IsolationLevels.NONE);
        connection.add(new File(arguments[2]), RDFFormat.TURTLE);
        connection.commit();
      }
      store.shutDown();
      return;
    }
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(arguments[2])),
            0);
    server.createContext("/sparql", exchange -> answer(exchange, store));
    server.start();
  }

  private static void answer(HttpExchange exchange, SailRepository store) throws IOException {
    String text =
        URLDecoder.decode(
            new String(exchange.getRequestBody().readAllBytes(), UTF_8)
                .substring("query=".length()),
            UTF_8);
    exchange.sendResponseHeaders(200, 0);
    try (RepositoryConnection connection = store.getConnection();
        OutputStream out = new BufferedOutputStream(exchange.getResponseBody(), 1 << 16)) {
      Query query = connection.prepareQuery(text);
      if (query instanceof BooleanQuery ask) {
        out.write(Boolean.toString(ask.evaluate()).getBytes(UTF_8));
      } else {
        ((TupleQuery) query).evaluate(new SPARQLResultsCSVWriter(out));
      }
    }
  }
}
