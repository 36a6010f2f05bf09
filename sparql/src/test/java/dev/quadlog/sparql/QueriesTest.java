package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Answers that were worked out from the W3C's text, and plans that must stay. */
class QueriesTest {
  private static final String PREFIXES =
      "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX : <http://e/> PREFIX xsd:"
          + " <http://www.w3.org/2001/XMLSchema#> ";

  @TempDir static Path directory;
  private static Database database;

  @BeforeAll
  static void load() throws IOException {
    String data =
        """
        :a :p :b, :c . :b :p :d . :c :p :d .
        :a :n 1 . :b :n 01 . :c :n 1.0 . :a :name "x" . :b :name "x" . :c :name "x"@en .
        :r :has [ :has [ :is :a ] ] . :said rdf:subject :r2 ; rdf:predicate :is ; rdf:object 7 . :r2 :is 7 .
        :g { :x :p :y } :h { :y :p :z }
        """;
    Path file = Files.writeString(directory.resolve("data.trig"), PREFIXES + data);
    database = Suites.load(directory.resolve("store"), RdfInput.of(file));
  }

  @AfterAll
  static void close() {
    database.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT ?o { :a :p{2} ?o }                                          $ :d; :d
          SELECT ?o { :a :p{,2} ?o } ORDER BY ?o                             $ :a; :b; :c; :d; :d
          SELECT ?o { :a :p{1,2} ?o } ORDER BY DESC(?o)                      $ :d; :d; :c; :b
          SELECT DISTINCT ?s { ?s :p{2,} :d }                                $ :a
          SELECT ?o { :a :p+ ?o } ORDER BY ?o                                $ :b; :c; :d
          SELECT ?o { :absent :p* ?o }                                       $ :absent
          SELECT ?s { ?s :p{0,3} :absent }                                   $ :absent
          SELECT ?g ?o { GRAPH ?g { :x :p+ ?o } }                            $ :g :y
          SELECT ?s { GRAPH :g { ?s :q? ?s } } ORDER BY ?s                   $ :x; :y
          SELECT ?g ?s { GRAPH ?g { ?s :q* ?s } } ORDER BY ?g ?s             $ :g :x; :g :y; :h :y; :h :z
          SELECT ?x { VALUES ?x { :b :z } FILTER EXISTS { ?s :n 1 { ?s :name ?n FILTER EXISTS { ?s :p ?x } } UNION { :no :no :no } } } $ :b
          SELECT ?s { ?s :n 1 FILTER EXISTS { ?s :p ?o MINUS { ?s :name ?n } } } $ :a
          SELECT ?n ?s { ?n ^(:p/:name) ?s } ORDER BY ?n                     $ "x" :a; "x"@en :a
          SELECT ?x { VALUES ?x { 1 2 } FILTER EXISTS { OPTIONAL { :a :n ?n FILTER (?n = ?x) } FILTER BOUND(?n) } } $ 1
          SELECT ?s FROM :g FROM :h { ?s :p+ :z } ORDER BY ?s                $ :x; :y
          SELECT ?g FROM NAMED :h { GRAPH ?g { ?s :p* ?s } }                 $ :h; :h
          SELECT ?g ?s { GRAPH ?g { SELECT ?s { ?s :p? ?s } ORDER BY ?s LIMIT 1 } } ORDER BY ?g $ :g :x; :h :y
          SELECT ?s ?o { ?s :n 1 OPTIONAL { ?s :p ?o FILTER EXISTS { ?o :n 1.0 } } } $ :a :c
          SELECT (COUNT(DISTINCT ?u) AS ?n) (COUNT(DISTINCT ?r) AS ?m) { VALUES ?v { 1 1 1 } BIND (UUID() AS ?u) BIND (RAND() AS ?r) } $ 3 3
          SELECT ?v { VALUES ?v { 1 } BIND (RAND() AS ?r) OPTIONAL { BIND (2 AS ?w) FILTER (?r < 1) } FILTER (?r = ?r && ?w = 2) } $ 1
          SELECT (STR(?b) AS ?s) (xsd:integer('01') AS ?i) (UCASE('a'@en--rtl) AS ?u) { :r :has ?b } $ - 1 "A"@en--rtl
          DESCRIBE :r                                                        $ :r :has _; _ :has _; _ :is :a
          SELECT (MIN(?v) AS ?a) (MAX(?v) AS ?b) { VALUES ?v { 1 UNDEF 2 } } $ - 2
          SELECT (STRLANG('a', 'no tag') AS ?a) (STRLANG('a', 'EN-gb') AS ?b) {} $ - "a"@en-GB
          SELECT (ROUND(1e300) = 1e300 AS ?a) (ROUND(xsd:float(3e10)) > 2e10 AS ?b) (ROUND(-2.5e0) = -2 AS ?c) {} $ true true true
          SELECT (SUBSTR('abc', 1e99) AS ?a) (SUBSTR('a😀cd'@en, 1.5, 2) AS ?b) (SUBSTR('abc', -1, 3) AS ?c) {} $ "" "😀c"@en "a"
          SELECT (xsd:integer(' 1 ') AS ?a) (xsd:string(01) AS ?b) (xsd:decimal('01.50') AS ?c) ('a' + 'b' AS ?d) {} $ 1 "1" 1.5 -
          SELECT (IF('x'^^xsd:integer, 1, 2) AS ?a) (IF('x'^^xsd:date, 1, 2) AS ?b) {} $ 2 -
          SELECT ?g { GRAPH ?g {} } ORDER BY ?g                              $ :g; :h
          SELECT (COUNT(*) AS ?c) { ?s :n ?x . ?t :n ?y FILTER (?x = ?y) }   $ 9
          SELECT (COUNT(*) AS ?c) { ?s :n ?x . ?t :n ?x }                    $ 3
          SELECT ?s { :a :name ?n OPTIONAL { FILTER (?s = 1) } }             $ -
          SELECT (GROUP_CONCAT(DISTINCT ?o) AS ?c) (SUM(?o) AS ?t) (MAX(?o) AS ?m) { ?s :no ?o } $ "" 0 -
          SELECT (SUM(?o) AS ?t) (COUNT(?o) AS ?c) { :a ?p ?o }              $ - 4
          SELECT DISTINCT ?s { ?s :p ?o } ORDER BY DESC(?o) DESC(?s) OFFSET 1 $ :b; :a
          SELECT ?v { VALUES ?v { '😀' 'Ａ' 10 9.5 :z UNDEF } } ORDER BY ?v    $ -; :z; 9.5; 10; "Ａ"; "😀"
          SELECT ('😀' > 'Ａ' AS ?a) (xsd:double('NaN') >= 1 AS ?b) (-0e0 = 0e0 AS ?c) (:a <= :a AS ?d) {} $ true false true -
          SELECT (REGEX('a', STR('(')) AS ?a) (REPLACE('ab', 'A', 'c', 'i') AS ?b) (1/0 AS ?c) {} $ - "cb" -
          """)
  void answers(String query, String rows) {
    assertThat(Answers.of(database, PREFIXES + query)).containsExactly(rows.split("; "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      textBlock =
          """
          SELECT * { SERVICE <http://e/> { ?s ?p ?o } }        $ SERVICE is not supported
          SELECT * { ?s :p{2} ?o LATERAL { ?s ?p ?x } }        $ LATERAL is not supported
          SELECT * { ?s :p{2}/DISTINCT(:p) ?o }                      $ the path DISTINCT(<http://e/p>) is not supported
          SELECT * { ?s :p{2} ?o { SELECT (MEDIAN(?o) AS ?m) {} } }               $ the aggregate MEDIAN(?o) is not supported
          SELECT * { ?s :p{3,2} ?o }                           $ ascending range
          SELECT * { ?s no:p ?o }                              $ query:2:15: Unresolved prefixed name: no:p
          SELECT * { ?s ?p }                                   $ query:2:18: unexpected '}'
          SELECT * { ?s ?p ?o                                  $ query:2:20: unexpected end of the text
          """)
  void refuses(String query, String message) {
    assertThatThrownBy(() -> Answers.of(database, PREFIXES + "\n" + query))
        .isInstanceOf(QuadlogException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      textBlock =
          """
          SELECT * { ?s :name ?x . ?t :name ?y FILTER (?x = ?y) }        $ POS triple(T, :name, X) $ ==
          SELECT * { ?s :n ?x . ?t :n ?y FILTER (?x = ?y) }              $ filter X == Y           $ #f
          SELECT ?s { ?s :n ?x OPTIONAL { ?s :p ?o FILTER (?o != ?x) } } $ outer join              $ anti join
          SELECT ?s { ?s :n ?x OPTIONAL { ?s :p ?o } FILTER (!BOUND(?o)) } $ anti join             $ outer join
          SELECT * { ?s :p+ :d }                                         $ from the keys in        $ scan
          """)
  void plans(String query, String present, String absent) {
    Program program = PreparedQuery.of(SourceText.of("query", PREFIXES + query)).program();
    StringBuilder plan = new StringBuilder();
    database.evaluate(
        Script.of(program), Settings.of(new Cancellation()), run -> plan.append(run.explain(true)));
    assertThat(plan).contains(present).doesNotContain(absent);
  }

  @Test
  void descriptionHasReifications() {
    assertThat(Answers.of(database, PREFIXES + "DESCRIBE ?s { ?s :is 7 }"))
        .hasSize(4)
        .contains(":r2 :is 7");
  }

  @Test
  void limitStopsAnAnswerThatWouldNeverEnd() {
    String product =
        IntStream.range(0, 15).mapToObj(i -> "?s%d ?p%<d ?o%<d .".formatted(i)).collect(joining());
    assertThat(Answers.of(database, "SELECT * {" + product + "} LIMIT 3")).hasSize(3);
  }
}
