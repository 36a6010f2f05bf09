package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.Graph;
import org.apache.jena.rdfconnection.RDFConnection;
import org.apache.jena.rdfconnection.RDFConnectionRemote;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.vocabulary.RDF;
import org.eclipse.rdf4j.model.util.Values;
import org.eclipse.rdf4j.query.QueryResults;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sparql.SPARQLRepository;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The endpoint as real clients see it. */
class ServerIT {
  private static final String ALL = "CONSTRUCT WHERE { ?s ?p ?o }";

  @TempDir static Path directory;
  private static Shell shell;
  private static Served server;

  @BeforeAll
  static void start() throws Exception {
    JenaSystem.init();
    shell = Shell.in(directory);
    Files.writeString(
        directory.resolve("odd.ttl"),
        "<e:odd> <http://example.org/text> \"\", \"a,\\\"b\\\"\\\\\\r"
            + "\\n"
            + "\\t<&>é😀\\u0085\", \"x\"@en-GB, 1.50, <http://e/a?b&c>, [] .");
    server =
        Served.start(
            shell,
            "--allow-update",
            "--load",
            "data/rivers.ttl",
            "--load",
            "odd.ttl",
            "--cors",
            "https://friend.example",
            "--max-body",
            "1m");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "text/turtle",
        "application/n-triples",
        "application/ld+json",
        "application/rdf+xml"
      })
  void graphComesBackInEachFormat(String type) throws Exception {
    HttpResponse<String> response = server.query(ALL, "Accept", "*/*;q=0.1, " + type);
    assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith(type);
    Graph expected = RDFParser.fromString(shell.out("dump", "db"), Lang.NQUADS).toGraph();
    assertThat(
            RDFParser.fromString(response.body(), RDFLanguages.contentTypeToLang(type))
                .toGraph()
                .isIsomorphicWith(expected))
        .as(response.body())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "application/sparql-results+json",
        "application/sparql-results+xml",
        "text/tab-separated-values",
        "text/csv"
      })
  void solutionsComeBackInEachFormat(String type) throws Exception {
    String body =
        server
            .query("SELECT ?none ?o { <e:odd> ?p ?o FILTER isLiteral(?o) }", "Accept", type)
            .body();
    List<String> texts = new ArrayList<>();
    ResultSetMgr.read(
            new ByteArrayInputStream(body.getBytes(UTF_8)), RDFLanguages.contentTypeToLang(type))
        .forEachRemaining(row -> texts.add(row.getLiteral("o").getLexicalForm()));
    assertThat(texts).containsExactlyInAnyOrder("", "a,\"b\"\\\r\n\t<&>é😀\u0085", "x", "1.50");
  }

  @Test
  void jenaWorksUnchanged() {
    try (RDFConnection jena =
        RDFConnectionRemote.service(server.url())
            .queryEndpoint("sparql")
            .updateEndpoint("update")
            .gspEndpoint("data")
            .build()) {
      jena.put("e:jena", jena.queryConstruct("CONSTRUCT WHERE { ?s a <http://example.org/Sea> }"));
      jena.update("INSERT DATA { GRAPH <e:jena> { <e:s> <e:p> 1 } }");
      assertThat(jena.fetch("e:jena").size()).isEqualTo(3);
      jena.delete("e:jena");
      assertThat(jena.queryAsk("ASK { GRAPH <e:jena> { ?s ?p ?o } }")).isFalse();
    }
  }

  @Test
  void rdf4jWorksUnchanged() {
    SPARQLRepository repository =
        new SPARQLRepository(server.url() + "/sparql", server.url() + "/update");
    try (RepositoryConnection rdf4j = repository.getConnection()) {
      rdf4j.add(Values.iri("e:s"), Values.iri("e:p"), Values.literal("é"), Values.iri("e:rdf4j"));
      assertThat(
              QueryResults.asList(
                  rdf4j.prepareTupleQuery("SELECT ?o { GRAPH <e:rdf4j> { ?s ?p ?o } }").evaluate()))
          .singleElement()
          .extracting(row -> row.getValue("o"))
          .isEqualTo(Values.literal("é"));
      assertThat(
              QueryResults.asList(
                  rdf4j.getStatements(Values.iri("http://example.org/Inn"), null, null)))
          .hasSize(4);
      rdf4j.clear(Values.iri("e:rdf4j"));
      assertThat(rdf4j.prepareBooleanQuery("ASK { GRAPH <e:rdf4j> { ?s ?p ?o } }").evaluate())
          .isFalse();
    } finally {
      repository.shutDown();
    }
  }

  @Test
  void curlWorksUnchanged() throws Exception {
    assumeTrue(
        shell.startCommand(List.of("sh", "-c", "command -v curl")).await().status() == 0,
        "curl is not installed");
    String script =
        "curl() { command curl -sS --noproxy '*' --fail \"$@\"; }; curl -F f=@data/waters.ttl"
            + " \"$0/data?graph=e:curl\" && curl $0/sparql -H 'Accept: text/csv' --data-urlencode"
            + " 'query=SELECT (COUNT(*) AS ?n) FROM <e:curl> { ?s ?p ?o }' && curl -X DELETE"
            + " \"$0/data?graph=e:curl\"";
    assertThat(shell.startCommand(List.of("sh", "-c", script, server.url())).await())
        .isEqualTo(new Shell.Result(0, "n\r\n8\r\n", ""));
  }

  @Test
  void describesItself() throws Exception {
    assertThat(server.get("/sparql", "Accept", "application/n-triples").body())
        .contains("#endpoint> <" + server.url() + "/sparql>", "SPARQL11Update")
        .doesNotContain("Union");
  }

  @Test
  void badRequestsNameTheirCause() throws Exception {
    assertRefused(server.query("SELECT *\n{ ?s ?p }"), 400, "query:2:9");
    assertRefused(server.query("ASK {}", "Accept", "image/png"), 406, "text/csv");
    assertRefused(server.get("/sparql?query=%FF"), 400, "UTF-8");
    assertRefused(server.get("/data?graph=relative"), 400, "absolute");
    assertRefused(
        server.send(
            "PUT", "/data?default", "<e:s> <e:p> .".getBytes(UTF_8), "Content-Type", "text/turtle"),
        400,
        "body:1:");
    assertRefused(
        server.send(
            "PUT",
            "/data?default",
            "<e:s> <e:p> 1 <e:g> .".getBytes(UTF_8),
            "Content-Type",
            "application/n-quads"),
        415,
        "triples");
    try (Socket socket = server.raw("/update", "localhost\r\nContent-Length: 0")) {
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 405")
          .contains("Allow: POST");
    }
    assertThat(server.query("ASK { ?s a ?class }").body()).contains("true");
  }

  @Test
  void putWritesItsGraphAndNoOther() throws Exception {
    String triple = "{\"@id\": \"e:a\", \"e:p\": 1}";
    String quad = "{\"@id\": \"e:other\", \"@graph\": [" + triple + "]}";
    assertThat(
            server
                .send(
                    "PUT",
                    "/data/a%2Fb",
                    triple.getBytes(UTF_8),
                    "Content-Type",
                    "application/ld+json")
                .statusCode())
        .isEqualTo(201);
    assertRefused(
        server.send(
            "PUT", "/data/a%2Fb", quad.getBytes(UTF_8), "Content-Type", "application/ld+json"),
        400,
        "named graphs");
    assertThat(server.get("/data/a%2Fb", "Accept", "text/html", "Accept", "text/turtle").body())
        .contains("<e:a> <e:p> 1");
    assertThat(server.send("DELETE", "/data/a%2Fb", new byte[0]).statusCode()).isEqualTo(204);
  }

  @Test
  void noRequestReadsAFile() throws Exception {
    String file = directory.resolve("data/waters.ttl").toUri().toString();
    assertRefused(server.update("LOAD <" + file + ">"), 403, "LOAD");
    assertThat(server.query("ASK FROM <" + file + "> { ?s ?p ?o }").body()).contains("false");
    String xml =
        "<!DOCTYPE r [<!ENTITY e SYSTEM \""
            + file
            + "\">]><rdf:RDF xmlns:rdf=\""
            + RDF.uri
            + "\"><rdf:Description><rdf:value>&e;</rdf:value></rdf:Description></rdf:RDF>";
    assertRefused(
        server.send(
            "PUT", "/data?graph=e:x", xml.getBytes(UTF_8), "Content-Type", "application/rdf+xml"),
        400,
        "external");
    assertRefused(
        server.send(
            "PUT",
            "/data?graph=e:x",
            ("{\"@context\": \"" + file + "\", \"a\": 1}").getBytes(UTF_8),
            "Content-Type",
            "application/ld+json"),
        400,
        "context");
  }

  @Test
  void otherOriginsAndHostsAreKeptOut() throws Exception {
    assertRefused(server.query("ASK {}", "Origin", "https://stranger.example"), 403, "--cors");
    assertThat(
            server
                .query("ASK {}", "Origin", "https://friend.example")
                .headers()
                .firstValue("Access-Control-Allow-Origin"))
        .contains("https://friend.example");
    assertRefused(
        server.update("CLEAR ALL", "Origin", "https://friend.example"), 403, "may not write");
    assertRefused(
        server.send(
            "POST",
            "/sparql",
            "update=CLEAR+ALL".getBytes(UTF_8),
            "Content-Type",
            "application/x-www-form-urlencoded",
            "Origin",
            "https://friend.example"),
        403,
        "may not write");
    assertThat(server.update("CLEAR NAMED", "Origin", server.url()).statusCode()).isEqualTo(200);
    try (Socket socket = server.raw("/health", "stranger.example")) {
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 403");
    }
  }

  static void assertRefused(HttpResponse<String> response, int status, String cause) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(response.body()).contains(cause);
  }
}
