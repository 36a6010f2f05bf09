package dev.quadlog.cli.w3c;

import dev.quadlog.storage.load.RdfInput;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.riot.RDFParser;

/** A test of a manifest. Properties go by their local names, which the vocabularies share. */
record Entry(String name, Resource test) {
  /** The entries of a manifest, and of those that it includes. */
  static Stream<Entry> of(Path manifest) {
    List<Statement> statements = RDFParser.source(manifest).toModel().listStatements().toList();
    String folder =
        manifest.getParent().getParent().getFileName() + "/" + manifest.getParent().getFileName();
    return Stream.concat(
        members(statements, "entries")
            .map(test -> new Entry(folder + "/" + test.getURI().replaceFirst(".*[#/]", ""), test)),
        members(statements, "include").flatMap(included -> of(file(included))));
  }

  private static Stream<Resource> members(List<Statement> statements, String property) {
    return statements.stream()
        .filter(statement -> statement.getPredicate().getLocalName().equals(property))
        .flatMap(statement -> statement.getObject().as(RDFList.class).asJavaList().stream())
        .map(RDFNode::asResource);
  }

  String type() {
    return values(test, "type").get(0).asResource().getLocalName();
  }

  Resource action() {
    return values(test, "action").get(0).asResource();
  }

  Resource result() {
    return values(test, "result").get(0).asResource();
  }

  /** Whether the number of duplicates is open, as for REDUCED. */
  boolean isLax() {
    return !values(test, "resultCardinality").isEmpty();
  }

  /** The built-in rules that stand for the entailment regimes and profiles that the test is for. */
  List<String> ruleSets() {
    List<String> tags =
        Stream.of("entailmentRegime", "EntailmentProfile")
            .flatMap(property -> values(action(), property).stream())
            .flatMap(
                node ->
                    node.isAnon() ? node.as(RDFList.class).asJavaList().stream() : Stream.of(node))
            .map(node -> node.asResource().getLocalName())
            .toList();
    return Stream.of("RDFS", "RL", "QL")
        .filter(tags::contains)
        .map(tag -> (tag.equals("RDFS") ? "" : "owl2-") + tag.toLowerCase(Locale.ROOT))
        .toList();
  }

  /** The dataset that an action or a result describes. */
  static List<RdfInput> data(Resource description) {
    List<RdfInput> inputs = new ArrayList<>();
    files(description, "data").forEach(file -> inputs.add(RdfInput.of(file)));
    for (RDFNode node : values(description, "graphData")) {
      Resource graph = node.asResource();
      inputs.add(
          graph.isAnon()
              ? RdfInput.of(
                  files(graph, "graph").get(0),
                  new RdfInput.Options(
                      null,
                      null,
                      values(graph, "label").get(0).asLiteral().getString(),
                      null,
                      false))
              : RdfInput.of(
                  file(graph), new RdfInput.Options(null, null, graph.getURI(), null, false)));
    }
    return inputs;
  }

  static List<Path> files(Resource subject, String property) {
    return values(subject, property).stream().map(node -> file(node.asResource())).toList();
  }

  static Path file(Resource resource) {
    return Path.of(URI.create(resource.getURI()));
  }

  private static List<RDFNode> values(Resource subject, String property) {
    return subject
        .listProperties()
        .filterKeep(s -> s.getPredicate().getLocalName().equals(property))
        .mapWith(Statement::getObject)
        .toList();
  }
}
