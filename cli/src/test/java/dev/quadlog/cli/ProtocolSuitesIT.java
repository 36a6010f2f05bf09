package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.jena.rdf.model.Property;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.vocabulary.RDFS;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The W3C's tests of the SPARQL Protocol and the Graph Store Protocol. */
@EnabledIfSystemProperty(
    named = "quadlog.suites",
    matches = ".+",
    disabledReason = "needs the public suites")
class ProtocolSuitesIT {
  private static final String MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
  private static final String HT = "http://www.w3.org/2011/http#";
  private static final String CNT = "http://www.w3.org/2011/content#";
  private static final String UT = "http://www.w3.org/2009/sparql/tests/test-update#";
  private static final Map<String, String> STATUSES =
      Map.of("OK", "200", "Created", "201", "NoContent", "204", "NotFound", "404");

  @TempDir static Path directory;
  private static Served server;
  private String location = "";

  @BeforeAll
  static void start() throws Exception {
    server = Served.start(Shell.in(directory), "--allow-update");
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @TestFactory
  Stream<DynamicTest> manifests() {
    Path root = Path.of(System.getProperty("quadlog.suites"), "w3c/sparql/sparql11");
    List<Resource> tests =
        Stream.of(
                "protocol/manifest.ttl",
                "graph-store-protocol/manifest-direct.ttl",
                "graph-store-protocol/manifest-indirect.ttl")
            .flatMap(
                file ->
                    RDFParser.source(root.resolve(file))
                        .toModel()
                        .listSubjectsWithProperty(property(MF + "action"))
                        .toList()
                        .stream())
            .toList();
    assertThat(tests).hasSizeGreaterThan(45);
    return tests.stream()
        .map(test -> DynamicTest.dynamicTest(test.getLocalName(), () -> run(test)));
  }

  private void run(Resource test) throws Exception {
    server.update("CLEAR ALL");
    for (RDFNode data : all(test, UT + "graphData")) {
      byte[] triples = Files.readAllBytes(Path.of(URI.create(one(data, UT + "graph").toString())));
      server.send(
          "PUT",
          "/data?graph=" + Served.encode(one(data, RDFS.label.getURI()).toString()),
          triples,
          "Content-Type",
          "application/n-triples");
    }
    for (RDFNode request : list(one(test, MF + "action"), HT + "requests")) {
      String path =
          one(request, HT + "absolutePath")
              .toString()
              .replace("$LOCATION$", location)
              .replaceFirst("^/gsp", "/data")
              .replaceFirst(
                  "^/sparql/",
                  test.getLocalName().contains("update") && !body(request).startsWith("ASK")
                      ? "/update"
                      : "/sparql");
      String encoding =
          all(request, HT + "body").stream()
              .map(body -> one(body, CNT + "characterEncoding").toString())
              .findAny()
              .orElse("UTF-8");
      check(
          one(request, HT + "resp"),
          server.send(
              one(request, HT + "methodName").toString(),
              path,
              body(request).getBytes(encoding),
              headers(request)));
    }
  }

  private void check(RDFNode expected, HttpResponse<String> response) {
    assertThat("" + response.statusCode())
        .as(response.body())
        .matches(
            all(expected, MF + "expectedStatus").stream()
                .map(status -> status.asResource().getLocalName())
                .map(
                    name ->
                        STATUSES.getOrDefault(
                            name, name.replace("StatusCode", "").replace('x', '.')))
                .collect(joining("|")));
    location = response.headers().firstValue("Location").orElse(location);
    String type = response.headers().firstValue("Content-Type").orElse("");
    String[] headers = headers(expected);
    for (int i = 0; i < headers.length; i += 2) {
      assertThat(response.headers().firstValue(headers[i])).contains(headers[i + 1]);
    }
    for (RDFNode format : all(expected, MF + "expectedFormat")) {
      assertThat(type)
          .startsWith(
              format.toString().equals("RDF") ? "text/turtle" : "application/sparql-results+");
    }
    for (RDFNode answer : all(expected, MF + "expectedBoolean")) {
      assertThat(
              ResultSetMgr.readBoolean(
                  new ByteArrayInputStream(response.body().getBytes(UTF_8)), ResultSetLang.RS_JSON))
          .isEqualTo(answer.asLiteral().getBoolean());
    }
    if (!body(expected).isEmpty()) {
      assertThat(
              RDFParser.fromString(response.body(), Lang.TTL)
                  .toGraph()
                  .isIsomorphicWith(RDFParser.fromString(body(expected), Lang.TTL).toGraph()))
          .as(response.body())
          .isTrue();
    }
  }

  private static String body(RDFNode message) {
    return all(message, HT + "body").stream()
        .map(body -> one(body, CNT + "chars").asLiteral().getString())
        .collect(joining());
  }

  private static String[] headers(RDFNode message) {
    return list(message, HT + "headers").stream()
        .flatMap(header -> Stream.of(one(header, HT + "fieldName"), one(header, HT + "fieldValue")))
        .map(RDFNode::toString)
        .toArray(String[]::new);
  }

  private static List<RDFNode> list(RDFNode subject, String property) {
    return all(subject, property).stream()
        .flatMap(list -> list.as(RDFList.class).asJavaList().stream())
        .toList();
  }

  private static RDFNode one(RDFNode subject, String property) {
    return all(subject, property).get(0);
  }

  private static List<RDFNode> all(RDFNode subject, String property) {
    return subject
        .getModel()
        .listObjectsOfProperty(subject.asResource(), property(property))
        .toList();
  }

  private static Property property(String iri) {
    return ResourceFactory.createProperty(iri);
  }
}
