package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** What the server does when it is asked too much, left, or told to stop. */
class ServerLimitsIT {
  private static final String PRODUCT =
      IntStream.range(0, 8).mapToObj("?s%1$d ?p%1$d ?o%1$d ."::formatted).collect(joining(" "));
  private static final String ENDLESS =
      "/sparql?query="
          + Served.encode(
              "SELECT * { "
                  + PRODUCT
                  + " FILTER (CONCAT("
                  + IntStream.range(0, 8).mapToObj("STR(?o%d)"::formatted).collect(joining(","))
                  + ") = '') }");

  @TempDir Path directory;
  private Shell shell;

  @BeforeEach
  void load() throws Exception {
    shell = Shell.in(directory);
    shell.out("load", "db", "data/rivers.ttl");
  }

  @Test
  void queueIsBoundedAndAClientThatLeavesFreesItsPlace() throws Exception {
    try (Served server =
        Served.start(shell, "--max-queries", "1", "--max-queue", "1", "--timeout", "1h")) {
      ServerIT.assertRefused(server.update("CLEAR ALL"), 403, "--allow-update");
      try (Socket first = server.raw(ENDLESS, "localhost");
          Socket second = server.raw(ENDLESS, "localhost")) {
        server.awaitHealth("\"running\":1,\"waiting\":1");
        ServerIT.assertRefused(server.query("ASK {}"), 503, "busy");
      }
      server.awaitHealth("\"running\":0,\"waiting\":0");
      try (Socket running = server.raw(ENDLESS, "localhost")) {
        server.awaitHealth("\"running\":1");
        server.job().process().destroy();
        assertThat(new String(running.getInputStream().readAllBytes(), UTF_8))
            .startsWith("HTTP/1.1 503")
            .contains("shutting down");
      }
      Shell.Result result = server.job().await();
      assertThat(result.status()).isZero();
      assertThat(result.err()).endsWith("Stopped.\n").hasLineCount(2);
    }
  }

  @Test
  void limitsGiveErrorsAndNeverAShortAnswer() throws Exception {
    try (Served server =
        Served.start(
            shell,
            "--timeout",
            "3s",
            "--max-memory",
            "1m",
            "--max-spill",
            "0",
            "--max-body",
            "1k",
            "--allow-update",
            "--token",
            "secret")) {
      try (Socket neverReads =
          server.raw(
              "/sparql?query=" + Served.encode("SELECT * { " + PRODUCT + " }"), "localhost")) {
        ServerIT.assertRefused(server.get(ENDLESS), 503, "timed out after 3 s");
        server.awaitHealth("\"running\":0");
      }
      ServerIT.assertRefused(
          server.query(
              "SELECT DISTINCT (CONCAT(STR(?a), STR(?b), STR(?c)) AS ?x) { [] ?p ?a . [] ?q ?b . []"
                  + " ?r ?c } ORDER BY ?x"),
          503,
          "--max-memory");
      ServerIT.assertRefused(
          server.update("CLEAR ALL", "Authorization", "Bearer wrong"), 401, "token");
      ServerIT.assertRefused(
          server.update(" ".repeat(2000), "Authorization", "Bearer secret"), 413, "1,024");
      assertThat(
              server
                  .update("INSERT DATA { <e:s> <e:p> '\\u0001' }", "Authorization", "Bearer secret")
                  .statusCode())
          .isEqualTo(200);
      // XML cannot hold the last value, which comes long after the status.
      String late =
          "SELECT * { { ?a ?b ?c . ?d ?e ?f FILTER (isIRI(?c) && isIRI(?f)) } UNION { <e:s> ?b ?c }"
              + " }";
      assertThatThrownBy(
              () -> System.out.println(server.query(late, "Accept", "application/xml").body()))
          .isInstanceOf(IOException.class);
    }
  }

  @Test
  void everyClientSeesABrokenTransfer() throws Exception {
    assumeTrue(
        shell.startCommand(List.of("sh", "-c", "curl --version")).await().status() == 0,
        "needs curl");
    try (Served server = Served.start(shell, "--timeout", "1s")) {
      String endless =
          server.url() + "/sparql?query=" + Served.encode("SELECT * { " + PRODUCT + " }");
      String whole =
          server.url() + "/sparql?query=" + Served.encode("SELECT * { ?a ?b ?c . ?d ?e ?f }");
      for (String client : List.of("--http1.0", "-H 'Connection: close'", "--http1.1")) {
        String curl = "curl -sf -H 'Accept: text/csv' " + client + " '%s'";
        String status = "{ " + curl + "; echo $? >&2; } | ";
        assertThat(
                shell
                    .startCommand(List.of("sh", "-c", status.formatted(endless) + "wc -c"))
                    .await()
                    .err())
            .as(client)
            .matches("(18|56)\n");
        assertThat(
                shell
                    .startCommand(
                        List.of("sh", "-c", status.formatted(endless) + "{ sleep 3; wc -c; }"))
                    .await()
                    .err())
            .as("%s with a pause", client)
            .matches("(18|56)\n");
        assertThat(
                shell.startCommand(List.of("sh", "-c", status.formatted(whole) + "wc -l")).await())
            .isEqualTo(new Shell.Result(0, "1682\n", "0\n"));
      }
    }
  }

  @Test
  @EnabledIfSystemProperty(
      named = "quadlog.suites",
      matches = ".+",
      disabledReason = "it waits for half a minute, so it runs with the public suites")
  void clientMayPauseForLongerThanJettysIdleTimeout() throws Exception {
    try (Served server = Served.start(shell, "--timeout", "3m");
        Socket client =
            server.raw(
                "/sparql?query="
                    + Served.encode(
                        "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . VALUES ?n { 1 2 } }"),
                "localhost")) {
      Thread.sleep(36_000);
      String answer = new String(client.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(answer.length()).isGreaterThan(20_000_000);
      assertThat(answer.substring(answer.length() - 200))
          .doesNotContain("error:")
          .endsWith("\r\n0\r\n\r\n");
    }
  }

  @Test
  void serverSpillsAndLeavesNoTemporaryFile() throws Exception {
    Path temporary = Files.createDirectory(shell.directory().resolve("temporary"));
    Shell own =
        new Shell(
            shell.directory(),
            shell.launcher(),
            Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temporary));
    try (Served server = Served.start(own, "--max-memory", "2m")) {
      assertThat(
              server
                  .query(
                      "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?i OFFSET 68920",
                      "Accept",
                      "text/csv")
                  .body())
          .hasLineCount(2);
      ServerIT.assertRefused(
          server.query("SELECT * { <_:gate> ?p ?o }"), 400, "<_:gate> is neither an IRI");
      server.job().process().destroy();
      assertThat(server.job().await().status()).isZero();
    }
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void updatesAskForTheUnionAndAreWarnedIfTheyDoNot() throws Exception {
    try (Served server = Served.start(shell, "--allow-update", "--union-default-graph")) {
      assertThat(server.update("INSERT DATA { GRAPH <e:g> { <e:s> <e:p> 1 } }").body())
          .doesNotContain("warning");
      String copy = "INSERT { GRAPH <e:h> { <e:s> <e:q> ?o } } %s WHERE { <e:s> <e:p> ?o }";
      assertThat(server.update(copy.formatted("")).body())
          .contains("warning: --union-default-graph applies to queries only");
      assertThat(server.query("ASK { <e:s> <e:q> 1 }").body()).contains("false");
      assertThat(server.update(copy.formatted("USING <urn:quadlog:union>")).body())
          .doesNotContain("warning");
      assertThat(server.query("ASK { <e:s> <e:q> 1 }").body()).contains("true");
      server.update("DROP NAMED");
    }
  }

  @Test
  void writingBeyondLoopbackNeedsAToken() throws Exception {
    Shell.Result result =
        shell.with("QUADLOG_TOKEN", "").run("serve", "db", "--host", "0.0.0.0", "--allow-update");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("needs a token");
  }
}
