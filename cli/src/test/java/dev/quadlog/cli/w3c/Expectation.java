package dev.quadlog.cli.w3c;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.cli.format.ByteSink;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.storage.load.RdfInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.ResultSet;
import org.apache.jena.query.ResultSetFactory;
import org.apache.jena.query.Syntax;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.exec.RowSetStream;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.resultset.ResultsCompare;
import org.apache.jena.sparql.resultset.ResultsReader;
import org.apache.jena.sparql.resultset.SPARQLResult;
import org.apache.jena.sparql.util.IsoMatcher;

/**
 * A file with the right answer. Terms compare exactly, and blank nodes up to renaming.
 *
 * @param anySpelling whether a computed number may be spelled otherwise, which SPARQL leaves open
 */
record Expectation(Path file, boolean anySpelling) {
  /** Checks a query, and its program after that was printed and parsed. */
  void check(Database database, SourceText text, boolean lax) throws IOException {
    PreparedQuery query = PreparedQuery.of(text);
    check(database, text, query, lax);
    Program printed = ProgramParser.parse(SourceText.of("program", query.programText()));
    check(database, text, new PreparedQuery(query.form(), printed, List.of()), lax);
  }

  private void check(Database database, SourceText text, PreparedQuery query, boolean lax)
      throws IOException {
    if (query.form() == PreparedQuery.Form.GRAPH) {
      Graph expected = RDFParser.source(file).toGraph();
      for (ResultFormat format : List.of(ResultFormat.NT, ResultFormat.TTL)) {
        String printed = print(database, query, format);
        assertThat(
                IsoMatcher.isomorphic(RDFParser.fromString(printed, Lang.TTL).toGraph(), expected))
            .as(printed)
            .isTrue();
      }
      return;
    }
    String extension = file.toString().replaceFirst(".*\\.", "");
    ResultFormat format =
        Map.of("srj", ResultFormat.JSON, "csv", ResultFormat.CSV, "tsv", ResultFormat.TSV)
            .getOrDefault(extension, ResultFormat.XML);
    Lang syntax =
        RDFLanguages.fileExtToLang(
            Map.of(ResultFormat.JSON, "srj", ResultFormat.XML, "srx")
                .getOrDefault(format, extension));
    String printed = print(database, query, format);
    SPARQLResult actual =
        ResultsReader.create()
            .lang(syntax)
            .build()
            .readAny(new ByteArrayInputStream(printed.getBytes(UTF_8)));
    boolean rdf = extension.equals("ttl") || extension.equals("rdf");
    if (actual.isBoolean()) {
      boolean expected =
          rdf
              ? Files.readString(file).matches("(?s).*boolean\\W+true.*")
              : ResultSetMgr.readBoolean(file.toString());
      assertThat(actual.getBooleanResult()).isEqualTo(expected);
      return;
    }
    ResultSet expected =
        rdf
            ? ResultSetFactory.makeResults(RDFParser.source(file).toModel())
            : ResultSetMgr.read(new ByteArrayInputStream(Files.readAllBytes(file)), syntax);
    Query parsed = QueryFactory.create(text.text(), text.base(), Syntax.syntaxSPARQL_12);
    // The TSV suite spells a stored double otherwise than its data does.
    boolean respell =
        anySpelling
            && (format == ResultFormat.TSV || text.text().matches("(?is).*\\bAS\\s+[?$].*"));
    List<Binding> ours = rows(actual.getResultSet(), lax, respell, format);
    List<Binding> theirs = rows(expected, lax, respell, format);
    List<Var> variables = Var.varList(query.program().outputs().get(0).columns());
    RowSet one = RowSetStream.create(variables, ours.iterator());
    RowSet other = RowSetStream.create(variables, theirs.iterator());
    assertThat(
            parsed.hasOrderBy()
                ? ResultsCompare.equalsByTermAndOrder(one, other)
                : ResultsCompare.equalsByTerm(one, other))
        .as(
            "%s, but expected %s",
            ours.stream().filter(row -> !theirs.contains(row)).toList(),
            theirs.stream().filter(row -> !ours.contains(row)).toList())
        .isTrue();
    assertThat(actual.getResultSet().getResultVars()).containsAll(expected.getResultVars());
  }

  private static List<Binding> rows(
      ResultSet results, boolean lax, boolean respell, ResultFormat format) {
    List<Binding> rows = new ArrayList<>();
    while (results.hasNext()) {
      BindingBuilder row = Binding.builder();
      results
          .nextBinding()
          .forEach((variable, term) -> row.add(variable, comparable(term, respell, format)));
      rows.add(row.build());
    }
    return lax ? rows.stream().distinct().toList() : rows;
  }

  private static Node comparable(Node term, boolean respell, ResultFormat format) {
    if (format == ResultFormat.CSV && term.getLiteralLexicalForm().startsWith("_:")) {
      return NodeFactory.createBlankNode(term.getLiteralLexicalForm());
    }
    NodeValue value = NodeValue.makeNode(term);
    if (!respell || !value.isNumber()) {
      return term;
    }
    String text =
        value.isDecimal()
            ? value.getDecimal().stripTrailingZeros().toPlainString()
            : Double.toString(value.getDouble());
    return NodeFactory.createLiteralDT(text, term.getLiteralDatatype());
  }

  private static String print(Database database, PreparedQuery query, ResultFormat format) {
    StringWriter out = new StringWriter();
    database.query(
        query,
        Settings.of(new Cancellation()),
        rows -> format.write(query, rows, ByteSink.of(out)));
    return out.toString();
  }

  static void checkDataset(Database database, List<RdfInput> inputs) {
    List<Quad> expected = new ArrayList<>();
    for (RdfInput input : inputs) {
      Node target =
          input.options().graph() == null
              ? Quad.defaultGraphIRI
              : NodeFactory.createURI(input.options().graph());
      RDFParser.source(input.file())
          .toDatasetGraph()
          .find()
          .forEachRemaining(
              quad ->
                  expected.add(
                      quad.isDefaultGraph() ? Quad.create(target, quad.asTriple()) : quad));
    }
    DatasetGraph theirs = DatasetGraphFactory.create();
    expected.forEach(theirs::add);
    DatasetGraph ours = DatasetGraphFactory.create();
    database.dump(
        quad ->
            ours.add(
                Quad.create(
                    Objects.requireNonNullElse(quad.getGraph(), Quad.defaultGraphIRI),
                    quad.asTriple())),
        false,
        new Cancellation());
    assertThat(IsoMatcher.isomorphic(ours, theirs))
        .as("%s, but expected %s", ours, theirs)
        .isTrue();
  }
}
