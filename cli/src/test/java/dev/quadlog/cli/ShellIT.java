package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shell, with a script on standard input and in a real terminal. */
class ShellIT {
  /** The line editor turns bracketed paste off when it hands a line to the shell. */
  private static final String ACCEPTED = "\033[?2004l";

  @TempDir Path directory;
  private Shell shell;

  @BeforeEach
  void load() throws Exception {
    shell = Shell.in(directory);
    shell.out("load", "db", "data/rivers.ttl");
  }

  @Test
  void scriptMixesSparqlRulesAndCommands() throws Exception {
    Shell.Result result =
        shell
            .start("shell", "db")
            .type(
                """
                # The prefix is that of the loaded file.
                SELECT ?km { :Main :km ?km }
                SELECT ?river
                WHERE { ?river :km ?km FILTER(?km > 1000) } # }
                ORDER BY ?km
                LIMIT 1
                up(X, Y) :- :flowsInto(Y, X).
                up(X, Z) :- up(X, Y),
                  :flowsInto(Z, Y).
                :Source(X) :- :River(X), not up(X, _).
                ?- up(:Inn, Who). ?- up(:Saar, _).
                ASK { :Saar a :Source };
                .begin
                INSERT DATA { :Saar :km 235 ; :note "}" }
                ?- :km(:Saar, Km).
                .rollback
                ASK { :Saar :km ?km }
                .rules save springs
                .format csv
                .output out.csv
                SELECT (COUNT(*) AS ?n) { ?s a :Source }
                .output
                .why :Source(:Saar)
                """)
            .await();
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out())
        .startsWith(
            """
            ?km
            525
            ?river
            <http://example.org/Rhine>
            ?Who
            <http://example.org/Salzach>
            false
            true
            ?Km
            235
            false
            :Source(:Saar)  % springs:5
            """);
    assertThat(directory.resolve("out.csv")).hasContent("n\n3");
  }

  @Test
  void firstErrorEndsAScriptWithItsLine() throws Exception {
    Shell.Result result =
        shell
            .start("shell", "db")
            .type(".begin\nCLEAR ALL\n\nSELECT *\n{ ?s ?p }\nASK {}\n")
            .await();
    assertThat(result.status()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err())
        .contains("standard input, line 5, column 9: unexpected '}'", "rolled back");
    assertThat(shell.out("check", "db")).startsWith("ok: 41 triples");
  }

  /** A shell in a terminal would outlive a test that has failed. */
  @AfterEach
  void endProcesses() {
    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
  }

  @Test
  void terminalSessionSurvivesErrorsAndSeesOtherProcesses() throws Exception {
    Terminal terminal = new Terminal();
    terminal.type("SELECT ?n { :Inn :na\t ?n }\r", "\"Inn\"@en", "(1 row)", "Time: ");
    terminal.type("SELECT ?oops {{ ?s }}\r", "error: ");
    String product = "[] ?p ?a . [] ?q ?b . [] ?r ?c . [] ?s ?d . [] ?t ?e . [] ?u ?f . [] ?v ?g";
    String text = "CONCAT(STR(?a), STR(?b), STR(?c), STR(?d), STR(?e), STR(?f), STR(?g))";
    terminal.type("ASK { " + product + " FILTER CONTAINS(" + text + ", '!') }\r", ACCEPTED);
    Thread.sleep(1000);
    terminal.type("\003", "error: cancelled");

    shell.out("update", "db", "INSERT DATA { <e:s> <e:p> '\\u001B[31m" + "界".repeat(50) + "' }");
    shell.out("compact", "db");
    terminal.type("SELECT ?o {\r<e:s> ?p ?o }\r", "\"\\u001B[31m" + "界".repeat(24) + "…");
    terminal.type("SELECT * { ?s ?p ?o }\r", "-- more");
    terminal.type("q");
    terminal.type(".gra\t\r", "(0 rows)");
    terminal.leave();

    Terminal again = new Terminal();
    again.type("\022:Inn\r", "\"Inn\"@en");
    again.leave();
  }

  @Test
  void pastedRequestIsOneTransaction() throws Exception {
    shell.out("update", "db", "INSERT DATA { GRAPH <e:g> { <e:s> <e:p> 1 } }");
    Terminal terminal = new Terminal();
    String drop = "DROP GRAPH <e:g> ; # old\r";
    terminal.type(drop + "LOAD <missing.ttl> INTO GRAPH <e:g>\r", "error: ", "operation 2");
    terminal.type(
        "\033[200~" + drop + "\rPREFIX e: <e:>\rLOAD <missing.ttl> INTO GRAPH e:g\033[201~\r",
        "error: ",
        "operation 2");
    terminal.type("\033[200~" + drop + "INSRT DATA { <e:s> <e:p> 2 }\r\033[201~\r\r", "error: ");
    terminal.type("SELECT * { GRAPH <e:g> { ?s ?p ?o } }\r", "(1 row)");
    terminal.type(drop + "INSERT DATA { <e:s> <e:p> 2, 3 } ;\rASK { <e:s> <e:p> 3 }\r", "true");
    terminal.leave();
    assertThat(shell.out("check", "db")).startsWith("ok: 43 triples");
  }

  /** A pseudo-terminal of 60 columns and 12 rows, from util-linux's script. */
  private final class Terminal {
    private final Shell.Job job;
    private int seen;

    Terminal() throws Exception {
      assumeTrue(
          shell.startCommand(List.of("sh", "-c", "script -qec true /dev/null")).await().status()
              == 0,
          "needs script");
      job =
          shell.startCommand(
              List.of(
                  "env",
                  "TERM=xterm",
                  "HOME=" + directory,
                  "script",
                  "-qfec",
                  "stty cols 60 rows 12; exec ./link shell db",
                  "/dev/null"));
      await("quadlog> ");
    }

    void type(String keys, String... expected) throws Exception {
      job.type(keys);
      for (String text : expected) {
        await(text);
      }
      if (!List.of(expected).contains(ACCEPTED) && !List.of(expected).contains("-- more")) {
        await("quadlog> ");
      }
    }

    private void await(String text) throws Exception {
      for (long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
          !screen().substring(seen).contains(text);
          Thread.sleep(20)) {
        if (System.nanoTime() > end || !job.process().isAlive()) {
          job.process().destroyForcibly();
          Assertions.fail(
              "expected " + text + " in " + screen().substring(seen).replace("\033", "^["));
        }
      }
      seen = screen().indexOf(text, seen) + text.length();
    }

    private String screen() throws IOException {
      return new String(Files.readAllBytes(job.out()), UTF_8);
    }

    void leave() throws Exception {
      assertThat(job.type("\004").await().status()).isZero();
    }
  }
}
