package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.storage.load.LoadListener;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stored rules, as queries and updates meet them. */
class ReasoningTest {
  private static final String PREFIXES =
      """
      PREFIX : <http://e/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
      PREFIX owl: <http://www.w3.org/2002/07/owl#>
      """;
  private static final String ANCESTRY =
      ":Person rdfs:subClassOf [ owl:onProperty :parent ; owl:someValuesFrom :Person ] . :ann a"
          + " :Person ; :name 'Ann' .";

  @TempDir Path store;
  private Database database;

  @BeforeEach
  void open() {
    Database.load(store, List.of(), LoadListener.SILENT, new Cancellation());
    database = Database.open(store);
  }

  @AfterEach
  void close() {
    database.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rdfs    | :p rdfs:subPropertyOf :q . :q rdfs:range :A . :A rdfs:subClassOf :B | :a :p :x, 1 | ?x a :B
          rdfs    | :narrower rdfs:subPropertyOf rdfs:subClassOf . :A :narrower :B | :x a :A | ?x a :B
          owl2-rl | :p a owl:TransitiveProperty ; owl:inverseOf :q | :a :p :b . :b :p :c . :c :p :x | ?x :q :a, :c
          owl2-rl | :p owl:propertyChainAxiom (:q :r) | :x :q :a . :a :r :b | ?x :p :b
          owl2-rl | :p owl:propertyChainAxiom (:q :r :q) | :x :q :a . :a :r :b . :b :q :c | ?x :p :c
          owl2-rl | :K owl:intersectionOf (:A :B :C) | :x a :A, :B, :C . :y a :A, :C | ?x a :K
          owl2-rl | :K owl:unionOf (:A :B) | :x a :B | ?x a :K
          owl2-rl | :A owl:hasKey (:p :q) | :x a :A; :p 1; :q 2 . :y a :A; :p 1; :q 2 . :z a :A; :p 1 | ?x owl:sameAs :y FILTER(?x != :y)
          owl2-rl | :p a owl:FunctionalProperty | :a :p :x, :y . :y :q 1 | ?x :q 1 FILTER(?x != :y)
          owl2-rl | :p a owl:InverseFunctionalProperty | :x :p 1 . :y :p 1 . :a :q :y | :a :q ?x FILTER(?x != :y)
          owl2-rl | :A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] | :a a :A ; :p :x | ?x a :B
          owl2-rl | :A owl:equivalentClass [ owl:onProperty :p ; owl:hasValue :x ] | :a a :A | :a :p ?x
          owl2-rl | :A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] | :a a :A ; :p :x, :y | ?x owl:sameAs :y FILTER(?x != :y)
          owl2-ql | :A rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :p ] ; owl:someValuesFrom :B ] | :x a :A | [ a :B ] :p ?x
          owl2-ql | [ owl:onProperty :p ; owl:someValuesFrom owl:Thing ] rdfs:subClassOf :A | :x :p :y | ?x a :A
          """)
  void answersFollowTheOntology(String rules, String axioms, String data, String pattern) {
    String query = "SELECT DISTINCT ?x { " + pattern + " }";
    database.addRules(RuleSets.builtIn(rules), settings());
    update("INSERT DATA { " + data + " }");
    assertThat(rows(query)).isEmpty();
    String first = axioms.replaceFirst("^(\\[.*?]|\\S+) (\\S+) .*", "$2");
    update("INSERT DATA { " + axioms + " }");
    assertThat(rows(query)).containsExactly("x");
    assertThat(rows(query, settings().withInference(false))).isEmpty();
    update("DELETE WHERE { ?s " + first + " ?o }");
    assertThat(rows(query)).isEmpty();
  }

  @Test
  void queryThatGoesDeeperThanTheStoreGetsItsAnswers() {
    update("INSERT DATA { " + ANCESTRY + " }");
    database.addRules(RuleSets.builtIn("owl2-ql"), settings());
    assertThat(rows("SELECT ?p { :ann :parent ?p }")).containsExactly("_");
    assertThat(
            rows(
                "SELECT DISTINCT ?n { ?x :name ?n ; :parent/:parent/:parent/:parent [ a :Person ]"
                    + " }"))
        .containsExactly("Ann");
    assertThat(rows("ASK { ?x :parent ?y . ?y :parent ?x }")).isEmpty();
    assertThat(rows("SELECT * { :ann :parent ?a . ?a :parent ?b . ?b :parent ?c }"))
        .containsExactly("_ _ _");
    assertThat(rows("SELECT (COUNT(*) AS ?n) { ?x a :Person FILTER(isIRI(?x)) }"))
        .containsExactly("1");
    assertThat(rows("DESCRIBE :ann")).contains("ann parent _");
    assertThat(rows("SELECT ?n { ?x a :Person OPTIONAL { ?x :name ?n } FILTER(isIRI(?x)) }"))
        .containsExactly("Ann");
    assertThat(
            rows(
                "SELECT ?x { { ?x a :Person FILTER(isIRI(?x)) } FILTER NOT EXISTS { ?x"
                    + " :parent/:parent ?g } }"))
        .isEmpty();
    for (String undecided :
        List.of(
            "SELECT (COUNT(*) AS ?n) { ?x a :Person }",
            "SELECT * { ?x a :Person FILTER NOT EXISTS { ?x :parent ?p } }",
            "SELECT * { ?x :parent+ ?y }")) {
      assertThatThrownBy(() -> rows(undecided))
          .hasMessageContaining("infinitely many invented values");
    }
  }

  @Test
  void insertedNullBecomesABlankNodeOfTheData() {
    update("INSERT DATA { " + ANCESTRY + " }");
    database.addRules(RuleSets.builtIn("owl2-ql"), settings());
    update("INSERT { :bob :knows ?p } WHERE { :ann :parent ?p }");
    assertThat(rows("SELECT ?p { :bob :knows ?p }")).containsExactly("_");
    assertThat(rows("SELECT ?p { :bob :knows ?p . :ann :parent ?p }")).isEmpty();
  }

  @Test
  void inconsistencyRejectsTheChangeAndShowsTheFacts() {
    database.addRules(RuleSets.builtIn("owl2-rl"), settings());
    update("INSERT DATA { :A owl:disjointWith :B . :p rdfs:domain :B . :x a :A }");
    assertThatThrownBy(() -> update("INSERT DATA { :x :p 1 }"))
        .hasMessageContainingAll(
            "the constraint is broken", "<http://e/A>(<http://e/x>), <http://e/B>(<http://e/x>)");
    assertThat(rows("SELECT ?x { ?x :p 1 }")).isEmpty();
    update("INSERT DATA { :x :p 1 } ; DELETE DATA { :x a :A }");
    assertThat(rows("SELECT ?x { ?x a :B }")).containsExactly("x");
  }

  @Test
  void axiomOutsideTheProfileIsReportedWhenItComes() {
    assertThat(database.addRules(RuleSets.builtIn("owl2-rl"), settings()).warnings()).isEmpty();
    assertThat(update("INSERT DATA { :Child rdfs:subClassOf :Person . " + ANCESTRY + " }"))
        .containsExactly(
            "axioms outside OWL 2 RL are used only in part, so answers may be missing:\n"
                + "  <http://e/Person> owl:someValuesFrom");
    assertThat(update("INSERT DATA { :bob a :Person }")).isEmpty();
  }

  @Test
  void constructIsARule() {
    update("INSERT DATA { :a :next :b . :b :next :c . :c :next :d }");
    add(
        "reach",
        "CONSTRUCT { ?x :reach ?z } { { ?x :next ?z } UNION { ?x :reach ?y . ?y :next ?z } }");
    add(
        "count",
        "CONSTRUCT { ?x :count ?n } { SELECT ?x (COUNT(*) AS ?n) { ?x :reach ?y } GROUP BY ?x }");
    add(
        "last",
        "CONSTRUCT { ?y :end [ :of ?x ] } { ?x :reach ?y OPTIONAL { ?y :next ?z }"
            + " FILTER(!bound(?z)) }");
    assertThat(rows("SELECT ?n { :a :count ?n }")).containsExactly("3");
    assertThat(rows("SELECT ?x { :d :end/:of ?x }")).containsExactly("a", "b", "c");
    update("DELETE DATA { :b :next :c }");
    assertThat(rows("SELECT ?n { :a :count ?n }")).containsExactly("1");
    assertThat(rows("SELECT ?y ?x { ?y :end/:of ?x }")).containsExactly("b a", "d c");
    database.removeRules("reach", settings());
    assertThat(database.statistics().derivedTriples()).isZero();
  }

  @Test
  void blankNodeOfARecursiveConstructIsExistential() {
    update("INSERT DATA { :ann a :Person }");
    add("parents", "CONSTRUCT { ?x :parent [ a :Person ] } { ?x a :Person }");
    assertThat(rows("ASK { :ann :parent/:parent/:parent ?y }")).hasSize(1);
  }

  @Test
  void factThatIsLoadedAndDerivedSurvivesTheLossOfEither() {
    database.addRules(RuleSets.builtIn("rdfs"), settings());
    for (String lost : List.of(":x a :A", ":x a :B")) {
      update("INSERT DATA { :A rdfs:subClassOf :B . :x a :A, :B }");
      update("DELETE DATA { " + lost + " }");
      assertThat(rows("SELECT ?x { ?x a :B }")).containsExactly("x");
    }
    update("COPY DEFAULT TO :g ; CLEAR DEFAULT");
    assertThat(rows("SELECT ?c { { :x a ?c } UNION { GRAPH :g { :x a ?c } } }"))
        .containsExactly("A");
  }

  @Test
  void equalityLeavesRoomForNegationAndReachesClassesAndProperties() {
    database.addRules(RuleSets.builtIn("owl2-rl"), settings());
    add("loners", "CONSTRUCT { ?x a :Loner } { ?x a :Person FILTER NOT EXISTS { ?x :knows ?y } }");
    update(
        "INSERT DATA { :id a owl:InverseFunctionalProperty . :a a :Person ; :id 1 . :b a :Human ."
            + " :c :id 1 ; :met :b }");
    assertThat(rows("SELECT ?x { ?x a :Loner }")).containsExactly("a", "c");
    update("INSERT DATA { :met owl:sameAs :knows . :Human owl:sameAs :Person }");
    assertThat(rows("SELECT ?x { ?x a :Loner }")).containsExactly("b");
  }

  @Test
  void loadedValueCountsTowardsALeastOne() {
    update("INSERT DATA { :a :e :b ; :d 0 . :b :e :a }");
    database.addRules(
        RuleSets.of(
            "d",
            SourceText.of(
                "d.dl", "@prefix : <http://e/> . :d(Y, D) :- :d(X, C), :e(X, Y), D = mmin(C + 1)."),
            OptionalInt.empty()),
        settings());
    assertThat(rows("SELECT ?x ?d { ?x :d ?d }")).containsExactly("a 0", "b 1");
  }

  @Test
  void proofEndsInLoadedFacts() {
    update("INSERT DATA { :a :next :b . :b :next :a, :c }");
    database.addRules(
        RuleSets.of(
            "paths",
            SourceText.of(
                "paths.dl",
                """
                @prefix : <http://e/> .
                reach(X, Y) :- :next(X, Y).
                reach(X, Z) :- reach(X, Y), reach(Y, Z).
                :Exit(Y) :- reach(:a, Y), not :next(Y, _).
                """),
            OptionalInt.empty()),
        settings());
    assertThat(database.why(SourceText.of("fact", ":c a :Exit"), settings()).text())
        .isEqualTo(
            """
            :Exit(:c)  % paths.dl:4
            ├─ reach(:a, :c)  % paths.dl:3
            │  ├─ reach(:a, :b)  % paths.dl:2
            │  │  └─ :next(:a, :b)  % loaded
            │  └─ reach(:b, :c)  % paths.dl:2
            │     └─ :next(:b, :c)  % loaded
            └─ not :next(:c, _)

            paths.dl:4: :Exit(Y) :- reach(:a, Y), not :next(Y, _).
            paths.dl:3: reach(X, Z) :- reach(X, Y), reach(Y, Z).
            paths.dl:2: reach(X, Y) :- :next(X, Y).
            """);
    assertThatThrownBy(() -> database.why(SourceText.of("fact", "reach(:c, :a)"), settings()))
        .hasMessage("reach(:c, :a) is neither loaded nor derived");
  }

  private void add(String name, String query) {
    database.addRules(
        RuleSets.of(name, SourceText.of(name + ".rq", PREFIXES + query), OptionalInt.empty()),
        settings());
  }

  private List<String> update(String request) {
    return database
        .update(new PreparedUpdate(SourceText.of("update", PREFIXES + request)), settings())
        .warnings();
  }

  private List<String> rows(String query) {
    return rows(query, settings());
  }

  private List<String> rows(String query, Settings settings) {
    List<String> lines = new ArrayList<>();
    database.query(
        PreparedQuery.of(SourceText.of("query", PREFIXES + query)),
        settings,
        rows -> {
          while (rows.next()) {
            lines.add(
                IntStream.range(0, rows.columns().size())
                    .mapToObj(rows::get)
                    .map(
                        n ->
                            n == null
                                ? "-"
                                : n.isBlank()
                                    ? "_"
                                    : n.isURI() ? n.getLocalName() : n.getLiteralLexicalForm())
                    .collect(joining(" ")));
          }
        });
    return lines.stream().sorted().toList();
  }

  private static Settings settings() {
    return Settings.of(new Cancellation());
  }
}
