package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Rules;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.api.SparqlUpdate;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An equality between two sides, in each place where a condition can stand, gives the answer of a
 * filtered cross product without being one. {@code -Dquadlog.datasets} makes the random part
 * longer.
 */
class JoinsOnValuesTest {
  private static final String PREFIXES =
      "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n";
  private static final int DATASETS = Integer.getInteger("quadlog.datasets", 8);

  private static final Set<Rewrite> WITHOUT_JOINS =
      EnumSet.complementOf(
          EnumSet.of(
              Rewrite.JOIN_ON_VALUES,
              Rewrite.EQUALITY_TO_JOIN,
              Rewrite.SPLIT_COMPATIBILITY,
              Rewrite.PUSH_JOINS_INTO_GROUPS));

  /** A property takes its values from one or two of these families. */
  private static final List<String> FAMILIES =
      List.of(
          "0 1 2 16777217",
          "1 01 1.0 1e0 '1'^^xsd:float 2 '2'^^xsd:int",
          "0.1 0.1e0 '0.1'^^xsd:float 16777217 '16777216'^^xsd:float 16777216 0.10",
          "'a' 'A' '1' 'b'",
          "'a'@en 'A'@en 'a'@de :s0 :s1 'a'^^:unknown 'b'^^:unknown",
          "true '1'^^xsd:boolean false <<(:s0\t:p\t1)>> <<(:s0\t:p\t1.0)>>",
          "'2020-01-01T00:00:00Z'^^xsd:dateTime '2020-01-01T01:00:00+01:00'^^xsd:dateTime"
              + " '2020-01-01T00:00:00'^^xsd:dateTime 'P1D'^^xsd:duration 'PT24H'^^xsd:duration");

  /** Jena departs from IEEE 754 on these. */
  private static final String SPECIAL = "0 0e0 -0e0 '-0'^^xsd:float 'NaN'^^xsd:double";

  private static final String LEFT = " ?a :p ?x ; :r ?u . ";
  private static final String RIGHT = " ?b :q ?y ; :s ?v . ";

  private static final List<String> PLACES =
      List.of(
          LEFT + RIGHT + "FILTER (%s)",
          LEFT + RIGHT + "BIND (%s AS ?same) FILTER (?same)",
          LEFT + "OPTIONAL {" + RIGHT + "FILTER (%s) }",
          LEFT + "FILTER EXISTS {" + RIGHT + "FILTER (%s) }",
          LEFT + "FILTER NOT EXISTS {" + RIGHT + "FILTER (%s) }",
          "?a :p ?z MINUS {" + LEFT + RIGHT + "FILTER (%s) }",
          "{ SELECT DISTINCT ?x ?u {" + LEFT + "} } { SELECT ?y ?v {" + RIGHT + "} } FILTER (%s)",
          "{ SELECT ?x (COUNT(*) AS ?c) {" + LEFT + RIGHT + "} GROUP BY ?x ?u ?y ?v HAVING (%s) }",
          "?a :p ?x OPTIONAL { ?a :r ?u } ?b :q ?y OPTIONAL { ?b :s ?v } FILTER (%s)",
          "{" + LEFT + "} UNION {" + LEFT + "}" + RIGHT + "FILTER (%s)");

  private static final List<String> TESTS =
      List.of(
          "?x = ?y",
          "?y = ?x && ?u = ?v",
          "?x = ?y || ?v = ?u",
          "(?x = ?y && ?u != ?v) || ?u = ?y || isIRI(?v)",
          "?x IN (?y, ?v)",
          "!(?x != ?y)",
          "sameTerm(COALESCE(?u, ?x), ?y)",
          "?x * 1 = ?y && sameTerm(?u, ?v)",
          "UCASE(?x) = UCASE(?y)",
          "IF(isNumeric(?x), ?x, ?u) = COALESCE(?v, ?y)");

  /** Here the equality is that of a variable which both sides bind. */
  private static final List<String> BINDINGS =
      List.of(
          LEFT + "BIND (LCASE(?x) AS ?y)" + RIGHT,
          "{" + LEFT + "BIND (LCASE(?x) AS ?k) } {" + RIGHT + "BIND (LCASE(?y) AS ?k) }",
          LEFT + "OPTIONAL {" + RIGHT + "BIND (UCASE(?y) AS ?x) }",
          LEFT + "MINUS {" + RIGHT + "BIND (UCASE(?y) AS ?x) BIND (UCASE(?v) AS ?u) }");

  private static final List<String> FORMS =
      List.of("SELECT *", "SELECT DISTINCT ?a ?x", "SELECT (COUNT(*) AS ?n)");

  private static final List<String> RECURSIONS =
      List.of(
          "t(A, Y) :- :p(A, Y). t(A, V) :- t(A, X), :q(B, Y), :s(B, V), :r(A, U), %s.",
          "t(A, B) :- :p(A, X), :r(A, U), :q(B, Y), :s(B, V), %1$s."
              + " t(A, C) :- t(A, D), :p(D, X), :r(D, U), :q(B, Y), :s(B, V), t(B, C), %1$s.",
          "t(X, U) :- :p(A, X), :r(A, U). t(V, U) :- t(X, U), t(Y, V), %s.");

  private static final List<String> RULE_TESTS =
      List.of("X == Y", "X == Y, U == V", "X == Y || U == V", "Y = lcase(X)", "comp(X, Y)");

  private static final List<String> QUESTIONS =
      List.of("?- t(A, B).", "?- t(:s1, B).", "?- t(A, :s1).", "?- t(A, B), N = count(B).");

  @TempDir Path directory;

  @Test
  void agreeWithJenaAndWithTheCrossProduct() throws IOException {
    int answered = 0;
    for (int seed = 0; seed < DATASETS; seed++) {
      Random random = new Random(seed);
      boolean special = seed % 4 == 3;
      String data = data(random, special);
      Path file = Files.writeString(directory.resolve("data.ttl"), data);
      DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
      try (Database database = Suites.load(directory.resolve("store" + seed), RdfInput.of(file))) {
        List<String> patterns = new ArrayList<>(BINDINGS);
        for (int i = 0; i < 3; i++) {
          PLACES.forEach(place -> patterns.add(place.formatted(pick(TESTS, random))));
        }
        for (String pattern : patterns) {
          String text = PREFIXES + pick(FORMS, random) + " {" + pattern + "}";
          List<String> answer = check(database, query(text), text + "\n" + data);
          if (!special) {
            assertThat(answer)
                .as("%s%n%s", text, data)
                .isEqualTo(Answers.sorted(JenaTwin.answer(QueryFactory.create(text), dataset)));
          }
          answered += answer.size() > 1 ? 1 : 0;
        }
        for (String rules : RECURSIONS) {
          for (String test : RULE_TESTS) {
            String text =
                "@prefix : <http://e/> . " + rules.formatted(test) + pick(QUESTIONS, random);
            check(database, ProgramParser.parse(SourceText.of("rules", text)), text + "\n" + data);
          }
        }
      }
    }
    assertThat(answered).isGreaterThan(10 * DATASETS);
  }

  /** A cross product of this size would take minutes. */
  @Test
  void noPlaceHidesACrossProduct() throws IOException {
    StringBuilder data = new StringBuilder(PREFIXES);
    for (int i = 0; i < 20_000; i++) {
      data.append(":a%1$s :p 'K%1$s' ; :r %1$s.0 . :b%1$s :q 'k%1$s' ; :s %1$s .\n".formatted(i));
    }
    Path file = Files.writeString(directory.resolve("codes.ttl"), data);
    List<String> patterns = new ArrayList<>(BINDINGS.subList(0, 3));
    for (String place : PLACES) {
      patterns.add(place.formatted("LCASE(?x) = ?y"));
      patterns.add(place.formatted("?u = ?v || ?x = ?y"));
    }
    try (Database database = Suites.load(directory.resolve("codes"), RdfInput.of(file))) {
      for (String pattern : patterns) {
        Cancellation cancellation = new Cancellation();
        cancellation.cancelAfter(Duration.ofSeconds(20));
        database.evaluate(
            Script.of(query(PREFIXES + "SELECT (COUNT(*) AS ?n) {" + pattern + "}")),
            Settings.of(cancellation),
            evaluation -> {
              Rows rows = evaluation.rows(evaluation.outputs().get(0));
              assertThatCode(rows::next).as(pattern).doesNotThrowAnyException();
            });
      }
    }
  }

  /** The same for a stored rule, when it is added and when many facts come to either side. */
  @Test
  void storedRulesHideNoCrossProduct() {
    try (Quadlog store = Quadlog.openOrCreate(directory)) {
      Options options = Options.DEFAULT.withTimeout(Duration.ofSeconds(30));
      store.update(
          SparqlUpdate.parse(
              insert("<e:a%1$s> <e:code> 'K%1$s' . <e:b%1$s> <e:ref> 'k%1$s' .", 0, 60_000)),
          options);
      store.addRules(
          Rules.parse("codes", "<e:cites>(B, A) :- <e:code>(A, X), <e:ref>(B, Y), lcase(X) == Y."),
          options);
      store.update(SparqlUpdate.parse(insert("<e:c%1$s> <e:code> 'k%1$s' .", 0, 20_000)), options);
      store.update(
          SparqlUpdate.parse(insert("<e:d%1$s> <e:ref> 'k%1$s' .", 10_000, 30_000)), options);
      assertThat(store.query(SparqlQuery.parse("SELECT * { ?b <e:cites> ?a }")).stream().count())
          .isEqualTo(60_000 + 20_000 + 20_000 + 10_000);
    }
  }

  private static String insert(String triples, int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(triples::formatted)
        .collect(Collectors.joining("\n", "INSERT DATA {", "}"));
  }

  /** Returns the answer, which must not depend on the rewrites that prepare the join either. */
  private static List<String> check(Database database, Program program, String description) {
    List<String> expected = Answers.sorted(Answers.of(database, program, WITHOUT_JOINS));
    Set<Rewrite> byKeys = EnumSet.copyOf(WITHOUT_JOINS);
    byKeys.add(Rewrite.JOIN_ON_VALUES);
    for (Set<Rewrite> rewrites : List.of(Rewrite.all(), byKeys, Set.of(Rewrite.JOIN_ON_VALUES))) {
      assertThat(Answers.sorted(Answers.of(database, program, rewrites)))
          .as("%s with %s", description, rewrites)
          .isEqualTo(expected);
    }
    return expected;
  }

  private static Program query(String text) {
    return PreparedQuery.of(SourceText.of("query", text)).program();
  }

  private static String data(Random random, boolean special) {
    StringBuilder data = new StringBuilder(PREFIXES);
    String common = special ? SPECIAL : pick(FAMILIES, random);
    for (String property : List.of(":p", ":q", ":r", ":s")) {
      String families = random.nextBoolean() ? common : common + " " + pick(FAMILIES, random);
      List<String> values =
          List.of((random.nextInt(6) == 0 ? pick(FAMILIES, random) : families).split(" "));
      for (int i = 0; i < 8; i++) {
        data.append(":s%s %s %s .\n".formatted(random.nextInt(6), property, pick(values, random)));
      }
    }
    return data.toString();
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
