package dev.quadlog.datalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Scratch;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.syntax.ProgramParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What programs mean, and how wrong ones are refused. */
class LanguageTest {
  private static final String EDGES = "e(1, 2). e(2, 3). e(3, 1). e(4, 4).\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      quoteCharacter = '`',
      textBlock =
          """
          t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). q(Y) :- t(1,Y).   $ 1; 2; 3
          a(1). b(Y) :- a(X), e(X,Y). a(Y) <- b(X), e(X,Y). q(X) :- b(X). $ 1; 2; 3
          q(X) :- e(X,_), not e(X,X), not e(Y,5).                       $ 1; 2; 3
          q(Z) :- Z = (X + 1) * -Y, e(X,Y), X < 2.                      $ -4
          q(X) :- e(X,_), X in {1, 2.0}, X !in {1}.                     $ 2
          q(X) :- e(X,_), X = 01. q(9) :- e(X,_), X == 01.              $ 9
          q(N) :- e(X,_), K = #f(X), L = #g(X), K != L, N = count(distinct K). $ 4
          k(X,K) :- e(X,_), K = #f(X). q(Y) :- k(Y,K), K = #f(2).       $ 2
          q(S,M) :- e(X,Y), S = avg(X), M = min(Y).                     $ 2.5 1
          q(N) :- e(X,_), X > 9, N = count(). q(7).                     $ 7
          q(X) :- e(X,_), 1 / (X - 1) > 0.5.                            $ 2
          q(S) :- S = UCASE(concat("a%", 'b')). % comment               $ "A%B"
          q(Y) :- Y = year(2020-01-31), #T.                             $ 2020
          p(X), q(X) :- e(X,X).                                         $ 4
          q(X) :- object(X), str(X) == "5". object(5).                  $ 5
          term(5). q(X) :- term(X), not literal(X).                     $ 5
          :p(1,2). :C(X) :- :p(X,_). :D(X) :- e(X,X), not :C(X). q(X) :- :D(X). $ 4
          :p(1,2). q(P) :- triple(_,P,_,#default).                      $ :p
          :p(:a,2). q(X) :- resource(X).                                $ :a; :p
          q(X,Z) :- e(X,4).                                             $ 4 _
          b(X,N), c(N) :- e(X,_). q(X) :- b(X,N), c(N), b(1,N).         $ 1
          n(X) :- e(X,4). s(X,Y), n(Y) :- n(X). q(X) :- s(X,A), s(A,B), s(B,_), dom(X). $ 4
          n(X) :- e(X,4). s(X,Y), n(Y) :- n(X). q(X) :- e(X,_), not s(X,_). $ 1; 2; 3
          q(X,Z) :- e(X,4). q(1,2). @post("q","certain").               $ 1 2
          b(X,N) :- e(X,4). b(1,2). q(X) :- dom(*), b(X,N).             $ 1
          a(X,N), q(N) :- e(X,Y), N = count(Y).                         $ 1
          d(1,0). d(Y,D) :- d(X,C), e(X,Y), D = mmin(C + X). q(X,D) :- d(X,D). $ 1 0; 2 1; 3 3
          q(X,D) :- e(X,2), D = mmax(0). q(Y,D) :- q(X,C), e(X,Y), X < Y, D = mmax(C + 5). $ 1 0; 2 5; 3 10
          w(1,:a,2). w(1,:a,3). w(1,:b,3). q(T) :- w(_,C,W), T = msum(W,<C>). $ 6
          w(1,:a,2). w(1,:a,3). w(1,:b,3). q(T) :- w(_,C,W), T = msum(W). $ 8
          q(N) :- e(X,Y), X < 3, N = mcount(). q(N) :- e(X,4), N = mcount(). $ 3
          q(1). q(2). q(Z) :- q(X), e(X,_), Z = 7, N = mcount([X]), N > 1. $ 1; 2; 7
          q(S) :- e(X,4), L = ["a, b", [X, :c], []], S = collections:size(L). $ 3
          l([1,[2]]). q(X) :- e(X,_), l([1,[X]]).                       $ 2
          q(X) :- e(X,_), collections:contains(collections:add([1], 3), X). $ 1; 3
          q(T) :- S = "<ab>", T = substring(S, 1, string_length(S) - 1). $ "ab"
          @library("r:","regex"). q(B) :- B = #T, B = r:contains("AB", "^a", "CASE_INSENSITIVE"). $ true
          q(X,Y) :- e(X,Y), X > 2. q(X,Z) :- e(X,Y), q(Y,Z), Z < 2, not q(X,Z). $ 1 1; 2 1; 3 1; 4 4
          triple("a","b","c","default"). q(G) :- triple(_,_,_,G), named(G). $ "default"
          p(1). s(X,Y), p(Y) :- p(X). q(X,Z) :- s(X,Y), s(Y,Z), dom(X). $ 1 _
          q(1). q(Y) :- q(X), e(X,Y). @post("q","orderby(-1)"). @post("q","limit(1)"). $ 3
          q(1,5). q(1,3). q(2,4). @post("q","min(2)").                  $ 1 3; 2 4
          q(1,5,:a). q(1,3,:b). q(2,4,:c). @post("q","argmax(2,<1>)").  $ 1 5 :a; 2 4 :c
          q(X) :- e(X,4), not never(X). #F :- e(X,9).                   $ 4
          """)
  void derives(String rules, String rows) {
    assertThat(Programs.run(EDGES + rules + "\n@output(\"q\")."))
        .containsExactlyInAnyOrder(rows.split("; "));
  }

  @Test
  void companyControlHasFinalSumsOnly() {
    String program =
        """
        own(:a, :b, 0.6). own(:a, :c, 0.3). own(:b, :c, 0.3). own(:c, :d, 0.4). own(:b, :d, 0.2).
        own(:d, :a, 0.1).
        controls(X, X) :- own(X, _, _).
        share(X, Z, S) :- controls(X, Y), own(Y, Z, W), S = msum(W, <Y>).
        controls(X, Z) :- share(X, Z, S), S > 0.5.
        q(Z, S) :- share(:a, Z, S).
        @output("q").
        """;
    assertThat(Programs.run(program))
        .containsExactlyInAnyOrder(":a 0.1", ":b 0.6", ":c 0.6", ":d 0.6");
  }

  @Test
  void undefinedPredicateIsEmptyAndWarnedOf() {
    Evaluation evaluation =
        Programs.evaluate(SourceText.of("test.dl", "edge(1). q(X) :- egde(X). @output(\"q\")."));
    assertThat(evaluation.check())
        .containsExactly(
            "test.dl:1: no rule, fact or @bind defines egde, so it is empty; did you mean edge?");
    assertThat(Programs.lines(evaluation)).isEmpty();
  }

  @Test
  void boundSaysWhetherItHasCut() {
    Script script =
        ProgramParser.read(
                SourceText.of(
                    "test.dl",
                    "q(0, 0). q(K, M) :- q(X, N), N < 3, K = #f(X), M = N + 1. @output(\"q\")."))
            .script(Map.of());
    for (int depth : new int[] {2, 3}) {
      Evaluation run =
          new Evaluation(
              script.withMaxDepth(OptionalInt.of(depth)), null, Settings.of(new Cancellation()));
      assertThat(Programs.lines(run)).hasSize(depth + 1);
      assertThat(run.check()).isEqualTo(depth == 2 ? List.of(FoldChase.CUT_WARNING) : List.of());
    }
  }

  @Test
  void filesAreFoundBesideTheProgram(@TempDir Path directory) throws IOException {
    Files.writeString(directory.resolve("a.csv"), "note;km;name\r\n\"x;y\";007;Inn\r\n");
    Files.writeString(directory.resolve("b.tsv"), "Main\t525\n");
    Files.writeString(directory.resolve("c.ttl"), "[] <http://e/name> 'Inn' .");
    Files.writeString(
        directory.resolve("my inputs.vada"),
        """
        @module("my inputs").
        @bind("r", "csv useHeaders=true, delimiter=';'", ".", "a.csv"). @bind("r", "tsv", ".", "b.tsv").
        @mapping("r", 0, "name", "string"). @mapping("r", 1, "km", "int").
        @bind("triple", "rdf", ".", "c.ttl").
        """);
    Path main =
        Files.writeString(
            directory.resolve("main.dl"),
            Programs.PREFIX
                + """
                @include("my inputs"). @include("my inputs").
                q(N, K) :- r(N, K), K > 500.
                q(B, K) :- r(N, K), :name(B, N).
                @output("q").
                """);
    assertThat(Programs.lines(Programs.evaluate(SourceText.read(main))))
        .containsExactlyInAnyOrder("\"Main\" 525", "_ 7");
    Files.writeString(directory.resolve("b.tsv"), "Main\t525\nSaar\tlong\n");
    assertThatThrownBy(() -> Programs.evaluate(SourceText.read(main)))
        .hasMessageContaining("b.tsv:2: \"long\" is not of the type integer");
  }

  @Test
  void postSortsThenDropsRepeatsThenSlices() {
    String program =
        """
        q(1, "b"). q(1, "a"). q(2.5, "c"). q(10, "d"). q(:x, "e").
        @post("q", "limit(2)"). @post("q", "unique(1)"). @post("q", "orderby(1, -2)").
        @post("q", "offset(1)"). @output("q").
        """;
    assertThat(Programs.run(program)).containsExactly("1 \"b\"", "2.5 \"c\"");
  }

  @Test
  void firstRowsOfALargeSortAreTheLeast() {
    String program =
        """
        n(0). n(Y) :- n(X), X < 30000, Y = X + 1.
        q(K, X) :- n(X), K = substr(md5(str(X)), 1, 2).
        @post("q", "orderby(-1, 2)"). @output("q").
        """;
    assertThat(Programs.run(program + "@post(\"q\", \"limit(300)\")."))
        .isEqualTo(Programs.run(program).subList(0, 300));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      quoteCharacter = '`',
      textBlock =
          """
          q(X) :- e(X,Y) e(Y,X).           $ test.dl:3:16: expected ',' or '.' but found 'e'
          q(X) :- e(X).                    $ test.dl:3:9: e has 1 argument here, but 2 at test.dl:2
          q(1). @output("ee").             $ test.dl:3:7: no rule, fact or @bind defines ee; did you mean e?
          q(X) :- e(X,_), Y > 1.           $ test.dl:3:1: the rule is not safe: no positive atom or assignment gives Y
          q(X) :- not e(X,X).              $ the rule is not safe
          q(X).                            $ test.dl:3:1: a fact cannot have the variable X
          X = Y :- e(X,Y).                 $ test.dl:3:1: equality rules (X = Y :- ...) are not supported
          q(1). #F :- e(X,X).              $ test.dl:3: the constraint is broken: #F :- e(X,X).
          q(X,Y) :- q(Y,X). q(Y,N) :- q(X,Y), q(Y,X). $ test.dl:3:19: the rule is not warded, and the recursion may never end: its dangerous variables (Y)
          q(1). q(K) :- q(X), K = #f(X).   $ the value that it computes for K can be nested ever more deeply
          s(1,2). s(Y,Z) :- s(_,Y). q(X) :- s(X,Y), not s(Y,_). $ a negation depends on Y, which can be any of infinitely many
          s(1,2). s(Y,Z) :- s(_,Y). q(N) :- s(X,Y), N = count(). $ an aggregate depends on
          s(1,2). s(Y,Z) :- s(_,Y). q(1) :- s(X,Y), X != Y. $ a comparison depends on X
          q(1). q(2) :- q(X), T = msum(-1,<X>). $ msum in a recursion needs numbers that are not negative
          q(1). q(Y) :- q(X), e(X,Y), T = msum(1,<X>), T < 2. $ is compared in a way that could stop being true
          q(1,1). q(Y,D) :- q(X,Y), D = mmin(X). $ tells the groups or contributors of an aggregate apart
          q(1,0). q(Y,D) :- q(X,C), e(X,Y), D = mmin(10 - C). $ is aggregated against the direction in which it moves
          q(1,0). q(Y,D) :- q(X,C), e(X,Y), 10 - C < 6, D = mmin(C + 1). $ is compared in a way
          q({1}).                          $ sets are not supported
          q(X) :- X = date:now().          $ the function <date:now> is not supported
          q(X) :- no:p(X,_).               $ test.dl:3:9: the prefix 'no:' is not declared
          q(Y) :- e(X,_), Y = munion(X).   $ test.dl:3:21: the function munion is not supported
          q(Y) :- e(X,_), Y = str(X, X).   $ the function str does not take 2 arguments
          q("a).                           $ test.dl:3:3: expected a string that ends on its line
          q(1). @qbind("q","db","d","f").  $ the annotation @qbind is not supported
          q(1). @bind("q","sql","d","f").  $ the source "sql" is not supported
          q(1). @include("nothing").       $ test.dl:3:7: cannot include "nothing": no such file
          q(X) :- i(X). @input("i").       $ the input i needs a @bind
          q(1). @post("q","prelimit(2)").  $ @post "prelimit(2)" is not supported
          q(1). @post("q","orderby(2)").   $ q has the columns 1 to 1
          q(X) :- e(X,_), not q(X).        $ q depends on itself through negation: q -> not q
          q(X) :- :A(X). :A(X) :- e(X,_), not r(X). r(X) :- q(X). $ through negation: :A -> not r -> q -> :A
          q(1). q(N) :- q(X), N = sum(X).  $ q depends on itself through an aggregate
          :C(X) :- e(X,_), not triple(X,_,_). q(1). $ is not stratified
          """)
  void refuses(String rules, String message) {
    assertThatThrownBy(() -> Programs.run(EDGES + rules + "\n@output(\"q\")."))
        .isInstanceOf(QuadlogException.class)
        .hasMessageContaining(message);
  }

  @Test
  void printedTermsAndOperatorsParseBack() {
    Program program =
        Programs.parse(
            Programs.PREFIX
                + """
                q(-1, +1.50, 1e0, "a\\"\\\\\\n\\u001B$1"@en, "1"^^:t, <http://e/a/b>, :a.b, #unbound).
                r(X) :- X = -(1) - -1 * (2 + 3), !(X < 1 || !bound(X)) && true.
                """);
    assertThat(Programs.parse(Printer.print(program))).isEqualTo(program);
  }

  @Test
  void endlessProgramStopsAtItsBudgetOrWhenCancelled() {
    Program endless = Programs.parse("n(0). n(Y) :- n(X), Y = X + 1. @output(\"n\").");
    assertThatThrownBy(
            () ->
                Programs.run(
                    endless,
                    null,
                    new Settings(
                        new Cancellation(),
                        1 << 20,
                        new Scratch(0),
                        Rewrite.all(),
                        true,
                        Parallelism.allCores())))
        .hasMessageContaining("more than its 1 MiB of memory");
    Cancellation cancellation = new Cancellation();
    cancellation.cancelAfter(Duration.ofMillis(50));
    assertThatThrownBy(() -> Programs.run(endless, null, Settings.of(cancellation)))
        .hasMessage("timed out after 50 ms");
  }
}
