package dev.quadlog.bench;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.commons.lang3.StringUtils;

/** Selective ranges and sorted limits, whose time must not grow with the data. */
final class RangeBenchmark {
  private static final int SMALL = 100_000;
  private static final int LARGE = 1_000_000;
  private static final int RUNS = 1000;
  private static final String XSD = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";

  private RangeBenchmark() {}

  public static void main(String[] arguments) throws IOException {
    Path work = Path.of(arguments[0]);
    String time =
        "?s :at ?v ; :price ?p FILTER (?v >= '%s'^^xsd:dateTime && ?v < '%s'^^xsd:dateTime)";
    Map<WarmQuery, IntFunction<String>> queries = new LinkedHashMap<>();
    queries.put(count("100 instants, joined", time.formatted(at(5000), at(5100))), rows -> "100");
    queries.put(count("100 prices", "?s :price ?v FILTER (?v >= 50 && ?v < 51.00)"), rows -> "100");
    queries.put(
        count("a prefix of 100 names", "?s :name ?v FILTER STRSTARTS(?v, 'n00050')"),
        rows -> "100");
    queries.put(
        select("the tenth latest", "?v { ?s :at ?v } ORDER BY DESC(?v) OFFSET 9 LIMIT 1"),
        rows -> at(rows - 10));
    queries.put(
        select("the first name, joined", "?v { ?s :name ?v ; :price ?p } ORDER BY ?v LIMIT 1"),
        rows -> name(0));
    queries.put(
        select("the greatest price", "(MAX(?v) AS ?m) { ?s :price ?v }"), rows -> price(rows - 1));
    boolean right = true;
    try (Quadlog small = store(work, SMALL);
        Quadlog large = store(work, LARGE)) {
      Report.header("ms", List.of("100,000 items", "1,000,000 items", "ratio"));
      for (Map.Entry<WarmQuery, IntFunction<String>> query : queries.entrySet()) {
        List<WarmQuery.Setup> setups =
            List.of(
                new WarmQuery.Setup(small, Options.DEFAULT, List.of(query.getValue().apply(SMALL))),
                new WarmQuery.Setup(
                    large, Options.DEFAULT, List.of(query.getValue().apply(LARGE))));
        List<Sample> times = query.getKey().measure(setups, RUNS, RUNS);
        Report.row(
            query.getKey().name(),
            List.of(times.get(0), times.get(1), Report.ratio(times.get(1), times.get(0))));
        right &= times.get(0).isRight();
      }
    }
    System.exit(right ? 0 : 1);
  }

  private static WarmQuery count(String name, String pattern) {
    return select(name, "(COUNT(*) AS ?n) { " + pattern + " }");
  }

  private static WarmQuery select(String name, String rest) {
    return WarmQuery.sparql(name, XSD + "SELECT " + rest);
  }

  private static String at(int number) {
    return Instant.ofEpochSecond(1_500_000_000L + 61L * number).toString();
  }

  private static String price(int number) {
    return BigDecimal.valueOf(number, 2).toPlainString();
  }

  private static String name(int number) {
    return "n" + StringUtils.leftPad(Integer.toString(number), 7, '0');
  }

  /** The subjects have another order than the values. */
  private static Quadlog store(Path work, int rows) throws IOException {
    Path file = work.resolve(rows + ".ttl");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(WarmQuery.PREFIX + XSD + "\n");
      for (int i = 0; i < rows; i++) {
        out.write(
            ":s%s :at \"%s\"^^xsd:dateTime ; :price %s ; :name \"%s\" .\n"
                .formatted(7919L * i % rows, at(i), price(i), name(i)));
      }
    }
    Quadlog store = Quadlog.openOrCreate(work.resolve("store-" + rows));
    store.load(file);
    return store;
  }
}
