package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Scans of ranges, sorts that stop their scans, and sorts on ids must give what the general way
 * gives. The twin reads all rows through a subquery that nothing can be pushed into, from a store
 * whose texts are not sorted.
 */
class OrderedScansTest {
  private static final String PREFIX =
      "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";
  private static final int SUBJECTS = 1500;

  @TempDir Path directory;
  private final Random random = new Random(Long.getLong("quadlog.seed", 1));

  @Test
  void agreeWithTheGeneralWay() throws IOException {
    List<String> parts = List.of(data(10), data(SUBJECTS), data(SUBJECTS / 10));
    Map<String, Integer> plans = new TreeMap<>();
    try (Database sorted = Database.openOrCreate(directory.resolve("sorted"));
        Database unsorted = Database.openOrCreate(directory.resolve("unsorted"))) {
      for (String part : parts) {
        Path file = Files.writeString(directory.resolve("part.ttl"), PREFIX + part);
        sorted.load(List.of(RdfInput.of(file)), LoadListener.SILENT, settings());
        for (List<String> lines : ListUtils.partition(part.lines().toList(), 300)) {
          String request = PREFIX + "INSERT DATA { " + String.join("\n", lines) + " }";
          unsorted.update(new PreparedUpdate(SourceText.of("update", request)), settings());
        }
      }
      for (int i = 0; i < Integer.getInteger("quadlog.cases", 200); i++) {
        String query = PREFIX + query();
        String pattern = "?s " + pick(":any", ":any", ":text", ":number", ":time", "?p") + " ?v";
        String direct = query.replace("@@", pattern + " .");
        List<String> expected =
            Answers.of(
                unsorted, query.replace("@@", "{ SELECT * { " + pattern + " } LIMIT 99999 }"));
        UnaryOperator<List<String>> form =
            query.contains("ORDER BY") ? UnaryOperator.identity() : Answers::sorted;
        assertThat(form.apply(Answers.of(sorted, direct)))
            .as(direct)
            .isEqualTo(form.apply(expected));
        String plan = Answers.plan(sorted, direct);
        Stream.of("ranges of", "from the least", "from the greatest", "counting")
            .filter(plan::contains)
            .forEach(way -> plans.merge(way, 1, Integer::sum));
      }
    }
    assertThat(plans)
        .hasSize(4)
        .allSatisfy((way, count) -> assertThat(count).as(way).isGreaterThan(5));
  }

  private String query() {
    String filter = "FILTER (" + condition(2) + ")";
    String join = pick("", "", "?s :number ?n .", "OPTIONAL { ?s :time ?t }");
    String order = "ORDER BY " + pick("?v", "DESC(?v)") + pick("", " DESC(?s)");
    String slice = pick(" LIMIT 1", " LIMIT 7 OFFSET 3", " LIMIT 300", "");
    return switch (random.nextInt(6)) {
      case 0 -> "SELECT ?s ?v { @@ " + join + filter + " }";
      case 1 -> "SELECT (COUNT(*) AS ?c) { @@ " + filter + " }";
      case 2 ->
          "SELECT DISTINCT ?v { @@ "
              + pick("", filter)
              + " } ORDER BY "
              + pick("?v", "DESC(?v)")
              + slice;
      case 3 ->
          "SELECT "
              + pick("(MIN(?v) AS ?a)", "(MAX(?v) AS ?b)", "(MIN(?v) AS ?a) (MAX(?v) AS ?b)")
              + " { @@ "
              + join
              + pick("", filter)
              + " }";
      default -> "SELECT ?v ?s { @@ " + join + pick("", filter) + " } " + order + slice;
    };
  }

  private String condition(int depth) {
    String operator = pick(" < ", " <= ", " = ", " != ", " > ", " >= ");
    String start = word().substring(0, random.nextInt(3));
    return switch (random.nextInt(depth == 0 ? 9 : 13)) {
      case 0, 1 -> "?v" + operator + value();
      case 2 -> value() + operator + pick("?v", "STR(?v)");
      case 3 ->
          "STRSTARTS(%s, '%s'%s)"
              .formatted(
                  pick("?v", "STR(?v)"), pick(start, "http://e/" + start), pick("", "", "@en"));
      case 4 ->
          "REGEX(%s, '%s', '%s')"
              .formatted(
                  pick("?v", "STR(?v)"),
                  pick("^", "^", "") + start + pick("", ".*", "b?c", "$"),
                  pick("", "", "i"));
      case 5 ->
          pick(
              "LANG(?v) = 'en'",
              "LANGMATCHES(LANG(?v), 'en')",
              "DATATYPE(?v) = xsd:" + pick("int", "date", "decimal"),
              "isLiteral(?v)",
              "isIRI(?v)");
      case 6 -> "YEAR(?v)" + operator + pick("2020", "2021", "2020.5", "'x'");
      case 7 -> "?v IN (" + value() + ", " + value() + ")";
      case 8 -> pick("?s", "STR(?s)") + operator + pick(":s7", "'http://e/s7'");
      case 9 -> "!(" + condition(depth - 1) + ")";
      default ->
          "(" + condition(depth - 1) + pick(" && ", " && ", " || ") + condition(depth - 1) + ")";
    };
  }

  private String data(int subjects) {
    return Stream.generate(
            () ->
                ":s%s :any %s ; :text %s ; :number %s ; :time %s .\n"
                    .formatted(random.nextInt(SUBJECTS), value(), text(), number(), time()))
        .limit(subjects)
        .collect(joining());
  }

  private String value() {
    return pick(
        text(),
        number(),
        time(),
        ":" + word(),
        pick(
            "true",
            "false",
            "'1'^^xsd:boolean",
            "'x'^^:unknown",
            "'x'^^xsd:integer",
            "'ab'^^xsd:token"));
  }

  private String text() {
    return "'" + word() + "'" + pick("", "", "@en", "@en-GB", "@de");
  }

  private String word() {
    return Stream.generate(() -> pick("a", "b", "c", "B", "é"))
        .limit(2 + random.nextInt(3))
        .collect(joining());
  }

  private String number() {
    int whole = random.nextInt(40) - 10;
    return pick(
        "" + whole,
        whole + pick(".0", ".1", ".10", ".10000000000000000001"),
        whole + pick("e0", ".1E1", ".1e0"),
        "'%s%s'^^xsd:float".formatted(whole, pick("", ".1", ".10000001", ".100000001")),
        "'%s'^^xsd:%s".formatted(whole, pick("int", "long")),
        pick("007", "'NaN'^^xsd:double", "'-INF'^^xsd:double", "1" + "0".repeat(20)));
  }

  private String time() {
    String date =
        pick(
            "2019-12-31",
            "2020-01-01",
            "2020-06-1" + random.nextInt(10),
            "2020-12-31",
            "2021-01-01");
    String clock = pick("00:00:00", "09:30:00.5", "23:00:00", "12:00:00.000001");
    String zone = pick("", "Z", "+02:00", "-11:00");
    return pick(
        "'%sT%s%s'^^xsd:dateTime".formatted(date, clock, zone),
        "'%s%s'^^xsd:date".formatted(date, zone),
        pick(
            "'%s%s'^^xsd:time".formatted(clock, zone),
            "'%s%s'^^xsd:gYear".formatted(date.substring(0, 4), zone),
            "'PT%sH'^^xsd:dayTimeDuration".formatted(random.nextInt(30))));
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static Settings settings() {
    return Settings.of(new Cancellation());
  }
}
