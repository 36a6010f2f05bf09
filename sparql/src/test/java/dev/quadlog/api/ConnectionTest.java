package dev.quadlog.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.ReadWrite;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.rdfconnection.RDFConnection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One Jena application, on Jena's own dataset and on a store. */
class ConnectionTest {
  private static final String PREFIX = "PREFIX : <http://example.org/> ";

  @Test
  void givesWhatJenaGives(@TempDir Path directory) {
    try (RDFConnection jena = RDFConnection.connect(DatasetFactory.createTxnMem());
        RDFConnection ours = Quadlog.connect(directory)) {
      assertThat(application(ours)).isEqualTo(application(jena)).contains(525, 41L);
    }
  }

  private static List<Object> application(RDFConnection connection) {
    List<Object> seen = new ArrayList<>();
    connection.load("../data/rivers.ttl");
    seen.add(connection.fetch().size());
    connection.put(
        "http://example.org/seas",
        connection.queryConstruct(PREFIX + "CONSTRUCT WHERE { ?s a :Sea }"));
    connection.querySelect(
        PREFIX + "SELECT ?s ?km { ?s a :River OPTIONAL { ?s :km ?km } } ORDER BY ?s",
        row -> seen.add(row.get("s") + " " + row.get("km")));
    try (QueryExecution run =
        connection
            .newQuery()
            .query(PREFIX + "SELECT ?km { ?s :km ?km }")
            .substitution("s", ResourceFactory.createResource("http://example.org/Main"))
            .timeout(1, TimeUnit.MINUTES)
            .build()) {
      seen.add(run.execSelect().next().getLiteral("km").getInt());
    }
    connection.update(
        "BASE <http://e/d/> INSERT { <s> <p> ?x, '456.'^^<http://www.w3.org/2001/XMLSchema#decimal>"
            + " } WHERE { BIND (IRI('x') AS ?x) }");
    connection.querySelect(
        "SELECT ?o { <http://e/d/s> ?p ?o } ORDER BY ?o", row -> seen.add(row.get("o").toString()));
    connection.begin(ReadWrite.WRITE);
    connection.update("CLEAR ALL");
    seen.add(connection.queryAsk("ASK { ?s ?p ?o }"));
    connection.abort();
    connection.end();
    connection.executeWrite(() -> connection.update(PREFIX + "DELETE WHERE { ?s :name ?name }"));
    seen.add(
        connection.calculateRead(() -> connection.queryDescribe(PREFIX + "DESCRIBE :Inn").size()));
    seen.add(connection.fetch("http://example.org/seas").size());
    seen.add(connection.fetchDataset().asDatasetGraph().stream().count());
    connection.delete("http://example.org/seas");
    seen.add(connection.queryAsk("ASK { GRAPH ?g { ?s ?p ?o } }"));
    return seen;
  }
}
