package dev.quadlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stored rules and the examples of {@code data/}. Each command is a new process. */
class RulesIT {
  private static final String PREFIX = "PREFIX : <http://example.org/> ";

  @TempDir Path directory;
  private Shell shell;

  @BeforeEach
  void start() throws Exception {
    shell = Shell.in(directory);
  }

  @Test
  void examplesRunOnce() throws Exception {
    assertThat(shell.out("datalog", "data/control.dl"))
        .isEqualTo("?owner\t?company\n\"Barges\"\t\"Docks\"\n\"Barges\"\t\"Ferries\"\n");
    assertThat(shell.out("datalog", "data/ancestors.dl")).isEqualTo("?c1\t?c2\n\"a\"\t\"b\"\n");
  }

  @Test
  void derivedFactsFollowTheDataAndTheRules() throws Exception {
    shell.out("rules", "add", "db", "data/basins.dl");
    shell.out("rules", "add", "db", "data/mouths.rq");
    shell.out("load", "db", "data/rivers.ttl");
    assertThat(shell.out("rules", "list", "db")).isEqualTo("basins\nmouths\n");
    assertThat(shell.out("stats", "db")).contains("derived triples\t9\n", "facts of basin/2\t2\n");

    shell.out("update", "db", PREFIX + "DELETE DATA { :Main :flowsInto :Rhine }");
    String count = PREFIX + "SELECT (COUNT(*) AS ?n) { ?river :endsIn :NorthSea }";
    assertThat(shell.out("query", "db", count)).isEqualTo("?n\n3\n");
    assertThat(shell.out("query", "db", count, "--no-inference")).isEqualTo("?n\n0\n");
    assertThat(
            shell
                .start("datalog", "-", "--store", "db")
                .type("n(N) :- basin(_, N). @output(\"n\").")
                .await()
                .out())
        .isEqualTo("?c1\n3\n");
    assertThat(shell.out("dump", "db")).doesNotContain("endsIn");
    assertThat(shell.out("dump", "db", "--inferred")).contains("endsIn");

    Shell.Result circle =
        shell.run("update", "db", PREFIX + "INSERT DATA { :Main :flowsInto :Pegnitz }");
    assertThat(circle.status()).isOne();
    assertThat(circle.err())
        .contains("data/basins.dl:11: the constraint is broken", "drains(:Main, :Main)");

    shell.out("rules", "remove", "db", "mouths");
    assertThat(shell.out("stats", "db"))
        .contains("derived triples\t0\n", "facts of drains/2\t15\n");
  }

  @Test
  void ontologyIsCitedInAProof() throws Exception {
    shell.out("load", "db", "data/rivers.ttl", "data/waters.ttl");
    shell.out("rules", "add", "db", "owl2-rl");
    assertThat(shell.out("why", "db", "<http://example.org/Saar> a <http://example.org/Tributary>"))
        .contains("owl:someValuesFrom(_:b0, :River)  % loaded", ":River(:Moselle)  % loaded");
  }

  @Test
  void storeKeepsTheRowsOfABoundFile() throws Exception {
    shell.out("rules", "add", "db", "data/control.dl");
    Files.delete(directory.resolve("data/shares.csv"));
    shell.out("rules", "add", "db", "rdfs");
    assertThat(shell.out("why", "db", "controls(\"Barges\", \"Ferries\")"))
        .contains("owns(\"Docks\", \"Ferries\", 0.3)");
  }

  @Test
  void programThatMayNotEndNeedsABoundAndSaysWhenItCuts() throws Exception {
    Files.writeString(
        directory.resolve("endless.dl"),
        "e(1, 2). e(Y, X) :- e(X, Y).\ne(Y, Z) :- e(X, Y), e(Y, X).");
    Shell.Result refused = shell.run("rules", "add", "db", "endless.dl");
    assertThat(refused.status()).isOne();
    assertThat(refused.err()).contains("endless.dl:2:1: the rule is not warded");
    assertThat(directory.resolve("db")).doesNotExist();
    shell.out("rules", "add", "db", "endless.dl", "--max-depth", "2");
    assertThat(shell.run("query", "db", "ASK {}").err())
        .contains("--max-depth has cut the chase short");
  }

  @Test
  void boundOutputsAreWrittenBesideTheProgram() throws Exception {
    Files.writeString(
        directory.resolve("data/copy.dl"),
        """
        p("a;b", 1). triple(<urn:s>, <urn:p>, N) :- p(_, N).
        @output("p"). @bind("p", "csv useHeaders=true, delimiter=';'", "out", "p.csv"). @mapping("p", 1, "n", "int").
        @output("triple"). @bind("triple", "rdf", "out", "t.nt").
        """);
    assertThat(shell.out("datalog", "data/copy.dl")).isEmpty();
    assertThat(directory.resolve("data/out/p.csv")).hasContent("c1;n\n\"a;b\";1");
    assertThat(directory.resolve("data/out/t.nt"))
        .hasContent("<urn:s> <urn:p> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> .");
  }
}
