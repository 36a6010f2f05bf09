package dev.quadlog.datalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.rewrite.Rewrite;
import dev.quadlog.datalog.syntax.Printer;
import java.time.Duration;
import org.junit.jupiter.api.Test;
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
          """)
  void derives(String rules, String rows) {
    assertThat(Programs.run(EDGES + rules + "\n@output(\"q\")."))
        .containsExactlyInAnyOrder(rows.split("; "));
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
          q(X) :- e(X).                    $ test.dl:3:9: e has 2 arguments, not 1
          q(X) :- edge(X,_).               $ test.dl:3:9: no rule or fact defines edge
          q(X) :- e(X,_), Y > 1.           $ test.dl:3:1: the rule is not safe: no positive atom or assignment gives Y
          q(X) :- not e(X,X).              $ the rule is not safe
          q(X,Z) :- e(X,_).                $ existential variables are not supported
          q(X) :- no:p(X,_).               $ test.dl:3:9: the prefix 'no:' is not declared
          q(Y) :- e(X,_), Y = msum(X).     $ test.dl:3:21: the function msum is not supported
          q(Y) :- e(X,_), Y = str(X, X).   $ the function str does not take 2 arguments
          q("a).                           $ test.dl:3:3: expected a string that ends on its line
          q(1). @bind("q","csv","d","f").  $ the annotation @bind is not supported
          q(1). @post("q","orderby(2)").   $ @post "orderby(2)" is not supported
          q(X) :- e(X,_), not q(X).        $ q depends on itself through the negation of q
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
                    endless, null, new Settings(new Cancellation(), 1 << 20, Rewrite.all())))
        .hasMessageContaining("more than its 1 MiB of memory");
    Cancellation cancellation = new Cancellation();
    cancellation.cancelAfter(Duration.ofMillis(50));
    assertThatThrownBy(() -> Programs.run(endless, null, Settings.of(cancellation)))
        .hasMessage("timed out after 50 ms");
  }
}
