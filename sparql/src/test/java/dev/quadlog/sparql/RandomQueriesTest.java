package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Generated queries must give Jena's answer: with all rewrites, with none, with each one off, and
 * after the program has been printed and parsed. {@code -Dquadlog.cases} sets how many there are,
 * and {@code -Dquadlog.seed} the first. {@code -Dquadlog.variants} makes a long run cheaper: each
 * query then gets all rewrites, and only so many of the other variants.
 */
class RandomQueriesTest {
  private static final int QUERIES_PER_DATASET = 50;
  private static final int MAX_FAILURES = 20;

  @TempDir Path directory;

  @Test
  void agreeWithJena() throws IOException {
    int cases = Integer.getInteger("quadlog.cases", 450);
    List<String> failures = new ArrayList<>();
    int answered = 0;
    int start = Integer.getInteger("quadlog.seed", 0);
    for (int first = start; first < start + cases; first += QUERIES_PER_DATASET) {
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
    Map<String, Supplier<List<String>>> variants = new LinkedHashMap<>();
    Program program = prepared.program();
    variants.put("no rewrites", () -> Answers.of(database, program, Set.of()));
    for (Rewrite off : Rewrite.values()) {
      variants.put(
          "without " + off,
          () -> Answers.of(database, program, EnumSet.complementOf(EnumSet.of(off))));
    }
    variants.put(
        "printed",
        () ->
            Answers.of(
                database,
                ProgramParser.parse(SourceText.of("program", prepared.programText())),
                Rewrite.all()));
    List<String> names = new ArrayList<>(variants.keySet());
    Collections.shuffle(names, new Random(text.hashCode()));
    compare("all rewrites", Answers.of(database, program, Rewrite.all()), expected);
    for (String name : names.subList(0, Integer.getInteger("quadlog.variants", names.size()))) {
      compare(name, variants.get(name).get(), expected);
    }
    return !expected.isEmpty();
  }

  private static void compare(String variant, List<String> lines, List<String> expected) {
    List<String> actual = Answers.sorted(lines);
    if (!actual.equals(expected)) {
      throw new AssertionError(
          "%s: %d rows %.200s, not %d %.200s"
              .formatted(variant, actual.size(), actual, expected.size(), expected));
    }
  }
}
