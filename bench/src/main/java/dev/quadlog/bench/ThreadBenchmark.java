package dev.quadlog.bench;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** One thread against two, on large operations with small answers. */
final class ThreadBenchmark {
  private static final int PEOPLE = 200_000;
  private static final int FRIENDS = 10;
  private static final int CITIES = 1000;
  private static final int PAGES = 2500;
  private static final int LINKS = 4;

  private static final List<WarmQuery> QUERIES =
      List.of(
          WarmQuery.datalog(
              "recursion",
              """
              path(X, Y) :- :link(X, Y).
              path(X, Z) :- path(X, Y), :link(Y, Z).
              answer(N) :- path(X, Y), N = count().
              @output("answer").
              """),
          WarmQuery.sparql(
              "join",
              """
              SELECT (COUNT(*) AS ?n) { ?a :knows ?b . ?b :knows ?c . ?a :city ?x . ?c :city ?x }
              """),
          WarmQuery.sparql(
              "grouping",
              """
              SELECT (COUNT(*) AS ?groups) (MAX(?sum) AS ?most) {
                SELECT (SUM(?score) AS ?sum) { ?a :knows ?b ; :score ?score ; :city ?city }
                GROUP BY ?b ?city
              }
              """),
          WarmQuery.sparql(
              "sort",
              "SELECT ?x ?y { ?a :knows ?b ; :score ?x . ?b :score ?y } ORDER BY ?y ?x OFFSET "
                  + (PEOPLE * FRIENDS - 1000)));

  private ThreadBenchmark() {}

  public static void main(String[] arguments) throws IOException {
    Path work = Path.of(arguments[0]);
    boolean right = true;
    try (Quadlog store = Quadlog.openOrCreate(work.resolve("store"))) {
      store.load(generate(work.resolve("people.ttl")));
      Report.header("ms", List.of("one thread", "two threads", "speed-up"));
      for (WarmQuery query : QUERIES) {
        Options one = Options.DEFAULT.withThreads(1);
        List<String> answer = query.answer(store, one);
        List<Sample> times =
            query.measure(
                List.of(
                    new WarmQuery.Setup(store, one, answer),
                    new WarmQuery.Setup(store, Options.DEFAULT.withThreads(2), answer)));
        Report.row(
            query.name(),
            List.of(times.get(0), times.get(1), Report.ratio(times.get(0), times.get(1))));
        right &= times.get(0).isRight();
      }
    }
    System.exit(right ? 0 : 1);
  }

  private static Path generate(Path file) throws IOException {
    Random random = new Random(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(WarmQuery.PREFIX);
      for (int person = 0; person < PEOPLE; person++) {
        out.write(":p" + person + " :city :c" + random.nextInt(CITIES));
        out.write(" ; :score " + random.nextInt(1_000_000));
        for (int i = 0; i < FRIENDS; i++) {
          out.write(" ; :knows :p" + random.nextInt(PEOPLE));
        }
        out.write(" .\n");
      }
      for (int i = 0; i < PAGES * LINKS; i++) {
        out.write(":n" + random.nextInt(PAGES) + " :link :n" + random.nextInt(PAGES) + " .\n");
      }
    }
    return file;
  }
}
