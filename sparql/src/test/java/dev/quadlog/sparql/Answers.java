package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.optimise.Rewrite;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;

/** Answers in a form that can be compared: a line for each solution, without blank node labels. */
final class Answers {
  /** Cuts a handful of rows into morsels for several threads. */
  static final Parallelism CROWDED = new Parallelism(3, 2);

  private Answers() {}

  static List<String> of(Database database, Program program, Set<Rewrite> rewrites) {
    List<String> lines = new ArrayList<>();
    database.evaluate(
        Script.of(program),
        Settings.of(new Cancellation()).withRewrites(rewrites).withParallelism(CROWDED),
        evaluation -> {
          Rows rows = evaluation.rows(evaluation.outputs().get(0));
          while (rows.next()) {
            lines.add(line(IntStream.range(0, rows.columns().size()).mapToObj(rows::get)));
          }
        });
    return lines;
  }

  static List<String> of(Database database, String query) {
    return of(database, PreparedQuery.of(SourceText.of("query", query)).program(), Rewrite.all());
  }

  static String plan(Database database, String query) {
    StringBuilder text = new StringBuilder();
    database.evaluate(
        Script.of(PreparedQuery.of(SourceText.of("query", query)).program()),
        Settings.of(new Cancellation()).withParallelism(CROWDED),
        evaluation -> text.append(evaluation.explain(false)));
    return text.toString();
  }

  static String line(Stream<Node> terms) {
    PrefixMap prefixes = PrefixMapFactory.create(Map.of("", "http://e/"));
    return terms
        .map(term -> term == null ? "-" : term.isBlank() ? "_" : NodeFmtLib.str(term, prefixes))
        .collect(joining(" "));
  }

  static List<String> sorted(List<String> lines) {
    return lines.stream().sorted().toList();
  }
}
