package dev.quadlog.bench;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Joins that are written as conditions, whose time must grow with the rows and not their square.
 */
final class JoinBenchmark {
  private static final int SMALL = 50_000;
  private static final int LARGE = 500_000;

  /** Each of these has one solution for each code. */
  private static final List<WarmQuery> QUERIES =
      List.of(
          count("`BIND (LCASE(?x) AS ?y)`", "?a :code ?x BIND (LCASE(?x) AS ?y) ?b :ref ?y"),
          count("`FILTER (LCASE(?x) = ?y)`", "?a :code ?x . ?b :ref ?y FILTER (LCASE(?x) = ?y)"),
          count("`FILTER (?x = ?y)` on integers", "?a :number ?x . ?b :amount ?y FILTER (?x = ?y)"),
          count(
              "in OPTIONAL",
              "?a :code ?x OPTIONAL { ?b :ref ?y FILTER (LCASE(?x) = ?y) } FILTER BOUND(?b)"),
          count(
              "in NOT EXISTS",
              "?a :code|:spare ?x FILTER NOT EXISTS { ?b :ref ?y FILTER (LCASE(?x) = ?y) }"),
          WarmQuery.datalog(
              "in a rule",
              """
              pair(A, B) :- :code(A, X), :ref(B, Y), lcase(X) == Y.
              answer(N) :- pair(A, B), N = count().
              @output("answer").
              """));

  private JoinBenchmark() {}

  public static void main(String[] arguments) throws IOException {
    Path work = Path.of(arguments[0]);
    boolean right = true;
    try (Quadlog small = store(work, SMALL);
        Quadlog large = store(work, LARGE)) {
      Report.header("ms", List.of(heading(SMALL), heading(LARGE), "ratio"));
      for (WarmQuery query : QUERIES) {
        List<Sample> times = query.measure(List.of(setup(small, SMALL), setup(large, LARGE)));
        Report.row(
            query.name(),
            List.of(times.get(0), times.get(1), Report.ratio(times.get(1), times.get(0))));
        right &= times.get(0).isRight();
      }
    }
    System.exit(right ? 0 : 1);
  }

  private static WarmQuery count(String name, String pattern) {
    return WarmQuery.sparql(name, "SELECT (COUNT(*) AS ?n) { " + pattern + " }");
  }

  private static String heading(int rows) {
    return String.format(Locale.ROOT, "%,d rows", rows);
  }

  private static WarmQuery.Setup setup(Quadlog store, int rows) {
    return new WarmQuery.Setup(store, Options.DEFAULT, List.of(Integer.toString(rows)));
  }

  /** Each code has one reference and each number one amount. Nothing refers to a spare code. */
  private static Quadlog store(Path work, int rows) throws IOException {
    Path file = work.resolve(rows + ".ttl");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(WarmQuery.PREFIX);
      for (int i = 0; i < rows; i++) {
        out.write(":a%1$s :code 'K%1$s' ; :spare 'S%1$s' ; :number %1$s .\n".formatted(i));
        out.write(":b%1$s :ref 'k%1$s' ; :amount %1$s .\n".formatted(i));
      }
    }
    Quadlog store = Quadlog.openOrCreate(work.resolve("store-" + rows));
    store.load(file);
    return store;
  }
}
