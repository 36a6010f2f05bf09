package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.jena.query.ResultSet;
import org.apache.jena.query.ResultSetFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands, as real processes on the sample data. */
class CommandsIT {
  private static final String DOWNSTREAM =
      """
      ?water\t?km
      <http://example.org/NorthSea>\t
      <http://example.org/Regnitz>\t59
      <http://example.org/Main>\t525
      <http://example.org/Rhine>\t1230
      """;

  @TempDir static Path directory;
  private static Shell shell;

  @BeforeAll
  static void load() throws Exception {
    shell = Shell.in(directory);
    assertThat(shell.out("query", "db", "--load", "data/rivers.ttl", "-f", "data/downstream.rq"))
        .isEqualTo(DOWNSTREAM);
  }

  @Test
  void translatedProgramGivesTheQuerysAnswer() throws Exception {
    String program = shell.out("translate", "-f", "data/downstream.rq");
    assertThat(shell.start("datalog", "-", "--store", "db").type(program).await())
        .isEqualTo(new Shell.Result(0, DOWNSTREAM, ""));
  }

  @Test
  void datalogWritesAFileForEachOutput() throws Exception {
    shell.out("datalog", "data/basins.dl", "--store", "db", "--out", "results");
    assertThat(directory.resolve("results").toFile().list())
        .containsOnly("basin.csv", "headwater.csv");
    assertThat(Files.readAllLines(directory.resolve("results/basin.csv")))
        .containsExactlyInAnyOrder(
            "http://example.org/NorthSea,6", "http://example.org/BlackSea,3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tsv", "csv", "json", "xml", "ttl", "nt"})
  void jenaReadsEveryFormatBack(String format) throws Exception {
    String text = "=\"a,\t<b>&\\\n\u00e9";
    String query = "SELECT ?text ?none { BIND ('=\"a,\\t<b>&\\\\\\n\\u00e9' AS ?text) }";
    String out = shell.out("query", "db", query, "--format", format);
    Map<String, Lang> readers =
        Map.of(
            "tsv",
            ResultSetLang.RS_TSV,
            "csv",
            ResultSetLang.RS_CSV,
            "json",
            ResultSetLang.RS_JSON,
            "xml",
            ResultSetLang.RS_XML);
    ResultSet results =
        readers.containsKey(format)
            ? ResultSetMgr.read(new ByteArrayInputStream(out.getBytes(UTF_8)), readers.get(format))
            : ResultSetFactory.makeResults(
                RDFParser.fromString(out, format.equals("nt") ? Lang.NT : Lang.TTL).toModel());
    assertThat(results.getResultVars()).containsExactlyInAnyOrder("text", "none");
    assertThat(results.next().getLiteral("text").getString()).isEqualTo(text);
    assertThat(results.hasNext()).isFalse();
  }

  @Test
  void tableShortensIrisAndEscapesControlCharacters() throws Exception {
    String query =
        "PREFIX : <http://e/> SELECT * { VALUES (?a ?b) { ('\\u001B[2J' :x) ('\\u6C34' 1) } }";
    assertThat(shell.out("query", "db", query, "--format", "table"))
        .isEqualTo(
            "a            b\n"
                + "-----------  --\n"
                + "\"\\u001B[2J\"  :x\n"
                + "\"\u6C34\"         1\n"
                + "(2 rows)\n");
  }

  @Test
  void dumpLoadsBackAsTheSameData() throws Exception {
    shell.out("load", "two", "data/rivers.ttl");
    shell.out("load", "two", "data/rivers.ttl", "--graph", "http://e/g");
    String dump = shell.out("dump", "two");
    assertThat(shell.start("load", "copy", "-", "--format", "nq").type(dump).await().status())
        .isZero();
    assertThat(shell.out("dump", "copy").lines())
        .hasSize(82)
        .hasSameElementsAs(dump.lines().toList());
    assertThat(shell.out("stats", "copy"))
        .contains("triples\t82\n", "named graphs\t1\n", "<http://example.org/flowsInto>\t18\n");
  }

  @Test
  void updateIsSeenByTheNextProcessAndByTheUnionGraph() throws Exception {
    shell.out("load", "edited", "data/rivers.ttl");
    assertThat(
            shell.run(
                "update",
                "edited",
                "CLEAR DEFAULT; INSERT DATA { GRAPH <e:g> { <e:s> <e:p> <<( <e:a> <e:b> 1 )>> } }"))
        .isEqualTo(new Shell.Result(0, "", "Deleted 41 triples and inserted 1.\n"));
    assertThat(shell.out("query", "edited", "DESCRIBE <e:s>")).isEmpty();
    assertThat(shell.out("query", "edited", "DESCRIBE <e:s>", "--union-default-graph"))
        .isEqualTo(
            "<e:s> <e:p> <<( <e:a> <e:b> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> )>>"
                + " .\n");
  }

  @Test
  void unknownFunctionGivesAWarning() throws Exception {
    assertThat(shell.run("query", "db", "ASK { FILTER <java:java.lang.String>(1) }"))
        .isEqualTo(
            new Shell.Result(
                0,
                "false\n",
                "warning: the function <java:java.lang.String> is unknown, so each call is an"
                    + " error\n"));
  }

  @Test
  void explainShowsEstimatedAndRealRows() throws Exception {
    assertThat(shell.out("explain", "db", "-f", "data/downstream.rq", "--analyze"))
        .contains("% Rewritten program", "fixpoint of")
        .containsPattern("~\\d+, real 4");
  }

  @Test
  void datalogExplainsEachRuleOnAnyNumberOfThreads() throws Exception {
    Files.writeString(
        directory.resolve("count.dl"), "n(0). n(Y) :- n(X), X < 99, Y = X + 1. @output(\"n\").");
    for (String threads : List.of("1", "3")) {
      assertThat(shell.out("datalog", "count.dl", "--explain", "--threads", threads))
          .containsPattern("plan 1: 100 rounds, 100 new rows, [\\d.]+ ms")
          .contains("% Rows: 100 in");
    }
  }

  @Test
  void syntaxErrorShowsTheLineWithACaret() throws Exception {
    String message = "quadlog: query:2:11: unexpected '}'\n    { ?s ?p }\n            ^\n";
    assertThat(shell.run("query", "db", "SELECT *\n  { ?s ?p }"))
        .isEqualTo(new Shell.Result(1, "", message));
    assertThat(shell.run("translate", "ASK", "--verbose").err()).contains("\tat dev.quadlog");
  }

  @Test
  void failureCreatesNoStore() throws Exception {
    assertThat(shell.run("query", "none", "ASK {}"))
        .isEqualTo(
            new Shell.Result(
                1, "", "quadlog: there is no store at none; load data to create one\n"));
    Files.writeString(directory.resolve("bad.ttl"), "<e:s> <e:p> .");
    Shell.Result result = shell.run("load", "none", "data/rivers.ttl", "bad.ttl");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).startsWith("quadlog: bad.ttl:1:13: ").hasLineCount(1);
    assertThat(directory.resolve("none")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "query db",
        "query db ASK{} --timeout soon",
        "query db ASK{} --format pdf",
        "query db ASK{} --threads 0",
        "fly"
      })
  void wrongUsageExitsWithTwo(String line) throws Exception {
    Shell.Result result = shell.run(line.split(" "));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("--help").hasLineCount(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"load", "query", "update", "translate", "explain", "datalog", "stats", "dump"})
  void helpHasAnExample(String command) throws Exception {
    assertThat(shell.out(command, "--help")).contains("Example:\n  quadlog " + command);
  }
}
