package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.rewrite.Rewrite;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Generated queries must give Jena's answer: with all rewrites, with none, with each one off, and
 * after the program has been printed and parsed. {@code -Dquadlog.cases} sets how many there are.
 */
class RandomQueriesTest {
  private static final int QUERIES_PER_DATASET = 50;
  private static final int MAX_FAILURES = 12;

  @TempDir Path directory;

  @Test
  void agreeWithJena() throws IOException {
    int cases = Integer.getInteger("quadlog.cases", 1000);
    List<String> failures = new ArrayList<>();
    int answered = 0;
    for (int first = 0; first < cases; first += QUERIES_PER_DATASET) {
      String data = new QueryGenerator(first).data();
      Path file = Files.writeString(directory.resolve("data.trig"), data);
      DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
      try (Database database = Suites.load(directory.resolve("store" + first), RdfInput.of(file))) {
        for (int seed = first; seed < first + QUERIES_PER_DATASET; seed++) {
          String text = new QueryGenerator(seed).query();
          try {
            answered += check(text, dataset, database) ? 1 : 0;
          } catch (AssertionError | RuntimeException e) {
            failures.add("seed %d: %s%n%s%s".formatted(seed, text, data, e));
          }
        }
      }
    }
    failures.sort(Comparator.comparing(failure -> failure.indexOf('\n')));
    assertThat(failures.size())
        .as(() -> failures.stream().limit(MAX_FAILURES).collect(joining("\n\n")))
        .isZero();
    assertThat(answered).as("queries with solutions").isGreaterThan(cases / 3);
  }

  /** Says whether the query has solutions. */
  private static boolean check(String text, DatasetGraph dataset, Database database) {
    Query query;
    try {
      query = QueryFactory.create(text);
    } catch (QueryException e) {
      return false;
    }
    PreparedQuery prepared = PreparedQuery.of(SourceText.of("query", text));
    List<String> expected = Answers.sorted(JenaTwin.answer(query, dataset));
    BiConsumer<String, List<String>> compare =
        (variant, lines) -> {
          if (!Answers.sorted(lines).equals(expected)) {
            throw new AssertionError(
                "%s: %.300s, not %.300s".formatted(variant, Answers.sorted(lines), expected));
          }
        };
    compare.accept("no rewrites", Answers.of(database, prepared.program(), Set.of()));
    compare.accept("all rewrites", Answers.of(database, prepared.program(), Rewrite.all()));
    for (Rewrite off : Rewrite.values()) {
      compare.accept(
          "without " + off,
          Answers.of(database, prepared.program(), EnumSet.complementOf(EnumSet.of(off))));
    }
    Program parsed = ProgramParser.parse(SourceText.of("program", prepared.programText()));
    compare.accept("printed", Answers.of(database, parsed, Rewrite.all()));
    return !expected.isEmpty();
  }
}
