package dev.quadlog.datalog.optimise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.datalog.table.Terms;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each pass before and after, and where it must not fire. */
class RewritesTest {
  @Test
  void foldOuterJoins() {
    String matched = "o(X, Y) :- :q(X, Y). q(X, Y) :- :p(X, X), o(X, Y).";
    assertRewrites(
        FoldOuterJoins::apply,
        matched + "q(X, #unbound) :- :p(X, X), not o(X, _).",
        "q(X, Y) :- triple(X, :p, X), optional o(X -> Y).");
    assertKeeps(FoldOuterJoins::apply, matched + "q(X, #unbound) :- :r(X, X), not o(X, _).");
  }

  @Test
  void removeGuards() {
    String rules = "l(X, Y) :- :p(X, Y). o(X) :- l(X, _), :q(Y, Y), X < Y.";
    assertRewrites(
        RemoveGuards::apply,
        rules + "q(A) :- l(A, _), not o(A).",
        "o(X) :- triple(Y, :q, Y), X < Y.");
    assertKeeps(RemoveGuards::apply, rules + "q(A) :- l(_, A), not o(A).");
  }

  @Test
  void removeTupleIds() {
    String count = "q(N) :- a(_, _), N = count().";
    assertRewrites(
        RemoveTupleIds::apply,
        "a(X, I) :- :p(X, Y), I = #f(X, Y)." + count,
        "% a keeps duplicates\na(X) :- triple(X, :p, Y).");
    assertKeeps(RemoveTupleIds::apply, "a(X, I) :- :p(X, Y), I = #f(X)." + count);
    assertKeeps(
        RemoveTupleIds::apply, "a(X, I) :- :p(X, Y), I = #f(X, Y). q(X) :- a(X, I), a(_, I).");
  }

  @Test
  void simplify() {
    assertRewrites(
        Simplify::apply,
        "q(X, Y) :- :p(X, Y), Y == :a && X > 1.",
        "q(X, :a) :- triple(X, :p, :a), X > 1.");
    assertKeeps(Simplify::apply, "q(X) :- :p(X, Y), Y == 1.");
  }

  @Test
  void pushConstants() {
    String rules = "a(X, Y) :- :p(X, Y). q(Y) :- a(:c, Y).";
    assertRewrites(PushConstants::apply, rules, "a_1(Y) :- triple(X, :p, Y), X = :c.");
    assertKeeps(PushConstants::apply, rules + "@post(\"a\", \"limit(1)\").");
  }

  @Test
  void pushProjections() {
    String closure = "t(X, Y) :- :p(X, Y). t(X, Z) :- t(X, Y), :p(Y, Z).";
    assertRewrites(
        PushProjections::apply,
        closure + "q(Z) :- t(_, Z).",
        "t_1(Z) :- t_1(Y), triple(Y, :p, Z).");
    assertKeeps(PushProjections::apply, closure + "q(Z, N) :- t(_, Z), N = count().");
  }

  @Test
  void reduceToDomains() {
    String rules =
        "n(X) :- triple(X, _, _). n(X) :- triple(_, _, X). t(X, X) :- n(X). t(X, Z) :- t(X, Y),"
            + " :p(Y, Z).";
    assertRewrites(ReduceToDomains::apply, rules + "q(Z) :- t(_, Z).", "q(Z) :- n(Z).");
    assertRewrites(
        ReduceToDomains::apply,
        rules + "q(X) :- :a(X, Y), t(Y, Z), t(Z, _).",
        "q(X) :- triple(X, :a, Y).");
    assertKeeps(ReduceToDomains::apply, rules + "q(X) :- t(X, X).");
    assertKeeps(ReduceToDomains::apply, rules + "q(X, N) :- t(X, _), N = count().");
    assertKeeps(ReduceToDomains::apply, rules + "q(P) :- triple(_, P, _), n(P).");
    assertKeeps(
        ReduceToDomains::apply,
        rules
            + "t(Y, X) :- u(X, Y). u(X, Y) :- t(X, Y). u(X, P) :- triple(X, P, _). q(X) :- t(X, _),"
            + " u(X, _).");
  }

  @Test
  void inline() {
    String rule = "a(X) :- :p(X, Y).";
    assertRewrites(Inline::apply, rule + "q(Y) :- a(Y).", "q(Y) :- triple(Y, :p, Y_1).");
    assertKeeps(Inline::apply, rule + "q(N) :- a(Y), N = count(Y).");
  }

  @Test
  void pushFilters() {
    String rules = "u(X) :- :p(X, X). u(Y) :- :q(Y, Y).";
    assertRewrites(
        PushFilters::apply, rules + "q(A) :- u(A), A > 1.", "u(Y) :- triple(Y, :q, Y), Y > 1.");
    assertKeeps(PushFilters::apply, rules + "q(A, B) :- u(A), u(B), A > 1.");
  }

  @Test
  void splitCompatibility() {
    assertRewrites(
        SplitCompatibility::apply,
        "q(A) :- :p(A, A), :q(B, B), comp(A, B).",
        "q(A) :- triple(A, :p, A), triple(B, :q, B), B = A.");
    assertKeeps(SplitCompatibility::apply, "q(A) :- :p(A, C), :q(B, C), comp(A, B).");
  }

  @Test
  void splitCompatibilityUnderAggregates() {
    assertRewrites(
        SplitCompatibility::apply,
        "q(N) :- :p(A, A), :q(B, B), comp(A, B), N = count(A).",
        "% rows keeps duplicates\nrows(A) :- triple(A, :p, A), triple(B, :q, B), B = A.");
    assertKeeps(SplitCompatibility::apply, "q(N) :- :p(A, C), :q(B, C), comp(A, B), N = count().");
  }

  @Test
  void pushJoinsIntoGroups() {
    String groups = "g(X, Y, N) :- a(X), b(Y), N = count().";
    assertRewrites(
        PushJoinsIntoGroups::apply,
        groups + "q(N) :- g(A, B, N), A == B.",
        "g(X, Y, N) :- a(X), b(Y), N = count(), X == Y.");
    assertKeeps(PushJoinsIntoGroups::apply, groups + "q(N) :- g(A, B, N), A == N.");
    assertKeeps(PushJoinsIntoGroups::apply, groups + "q(N) :- g(A, B, N), A > 1.");
    assertKeeps(PushJoinsIntoGroups::apply, groups + "q(N) :- g(A, B, N), g(_, _, N), A == B.");
  }

  @Test
  void joinOnValues() {
    UnaryOperator<Program> pass = RewritesTest::joinOnValues;
    String rule = "q(A, B) :- a(A, X), b(B, Y), ";
    assertRewrites(
        pass,
        rule + "lcase(X) == Y, X != 1.",
        """
        q(A, B) :- lcase(X) == Y, side(A, X, Key), side_1(B, Y, Key).
        side(A, X, Key) :- a(A, X), X != 1, Key = key.value(lcase(X)).
        side_1(B, Y, Key) :- b(B, Y), Key = key.value(Y).
        """);
    assertRewrites(pass, rule + "Y = lcase(X).", "side(A, Y) :- a(A, X), Y = lcase(X).");
    assertRewrites(pass, rule + "X == Y.", "key.rounded(X)");
    assertRewrites(pass, rule + "str(X) == Y, B == str(A).", "side_1(B, Y, Key, Key_1)");
    assertRewrites(pass, rule + "str(X) == Y || B == str(A).", "cases(1).");
    assertRewrites(
        pass, rule + "c(A, C), c(C, Z), concat(X, Z) == Y.", "a(A, X), c(A, C), c(C, Z), Key =");
    assertRewrites(
        pass, "q(N) :- a(X), b(Y), str(X) == Y, N = count().", "% side keeps duplicates");
    assertKeeps(pass, rule + "X == A.");
    assertKeeps(pass, rule + "X == 1.");
    assertKeeps(pass, rule + "X + Y == Y.");
    assertKeeps(pass, rule + "X < Y.");
    assertKeeps(pass, rule + "X == Y || A < B.");
    assertKeeps(pass, rule + "c(A, B), comp(X, Y).");
    assertKeeps(pass, "q(A) :- :p(A, X), :q(A, Y), X == Y.");
  }

  @Test
  void joinOnValuesInRecursion() {
    UnaryOperator<Program> pass = RewritesTest::joinOnValues;
    assertRewrites(
        pass,
        "q(Z) :- q(X), b(Y, Z), str(X) == Y.",
        "q(Z) :- q(X), str(X) == Y, Key = key.value(str(X)), side(Y, Z, Key).");
    assertRewrites(
        pass,
        "q(X, Z) :- q(X, Y), q(W, Z), str(Y) == W.",
        "side_1(W, Z, Key) :- q(W, Z), Key = key.value(W).");
    assertKeeps(pass, "q(N) :- q(M), N = M + 1, b(N).");
  }

  @Test
  void joinOnValuesInOneRule() {
    Program program = parse("q(B) :- a(X), b(B, Y), str(X) == Y.");
    Rule rule = program.rules().findFirst().orElseThrow();
    Rule rest = rule.without(rule.body().get(0));
    Printer printer = new Printer(program.prefixes());
    JoinOnValues.Rewritten fromGiven =
        JoinOnValues.apply(rest, (Atom) rule.body().get(0), atom -> true);
    assertThat(printer.rule(fromGiven.rule()))
        .isEqualTo("q(B) :- str(X) == Y, Key = key.value(str(X)), side(B, Y, Key).");
    assertThat(fromGiven.definitions().values())
        .flatMap(Definition::rules)
        .extracting(Rule::origin)
        .containsExactly(rule.origin());
    assertThat(JoinOnValues.apply(rule, Atom.of(Atom.GOAL), atom -> false))
        .isEqualTo(new JoinOnValues.Rewritten(rule, Map.of()));
  }

  private static Program joinOnValues(Program program) {
    Terms terms = new Terms(null, new MemoryBudget(1L << 28));
    return JoinOnValues.apply(program, new StoredFacts(null, terms, true, atom -> List.of()));
  }

  @Test
  void isolateExistentials() {
    String body = " :- :p(X, Y), :q(Y, Z), :r(Z, Z).";
    assertRewrites(
        IsolateExistentials::apply, "q(X, Y)" + body, "q(X, Y) :- triple(X, :p, Y), some(Y).");
    assertKeeps(IsolateExistentials::apply, "q(X, Y, Z)" + body);
  }

  @Test
  void joinMatched() {
    String rules =
        "f(X, true) :- :q(X, _). o(X, F) :- :p(X, X), f(X, F). o(X, #unbound) :- :p(X, X), not f(X,"
            + " _).";
    UnaryOperator<Program> pass =
        program -> JoinMatched.apply(Inline.apply(FoldOuterJoins.apply(program)));
    assertRewrites(
        pass,
        rules + "q(X) :- o(X, F), bound(F).",
        "q(X) :- triple(X, :p, X), f(X, F), F = true, bound(F).");
    assertThat(Printer.print(pass.apply(parse(rules + "q(X) :- o(X, F), bound(X)."))))
        .contains("q(X) :- triple(X, :p, X), optional f(X -> F)");
  }

  @Test
  void factoriseCounts() {
    String count = "q(N) :- r(A, B), N = count().";
    assertRewrites(
        FactoriseCounts::apply,
        "r(A, B) :- :p(A, X), :q(B, Y)." + count,
        "q(N) :- some(A), some_1(B), N = count().");
    assertRewrites(
        FactoriseCounts::apply,
        "q(N) :- :p(A, X), :q(A, Y), N = count(distinct #f(A, X)).",
        "q(N) :- triple(A, :p, X), some(A), N = count().");
    assertKeeps(FactoriseCounts::apply, "r(A, B) :- :p(A, X), :q(B, X)." + count);
  }

  @Test
  void magicSets() {
    Program program = parse("q(X, Y) :- :p(X, Y). q(X, Z) :- q(X, Y), :p(Y, Z).");
    PredicateName q = PredicateName.written("q");
    Function<Integer, Stream<String>> rules =
        key ->
            MagicSets.apply(program, Set.of(q), q, List.of(key)).rules().stream()
                .map(new Printer(program.prefixes())::rule);
    assertThat(rules.apply(0))
        .containsExactly(
            "q_2(X, Y) :- magic_q(X), triple(X, :p, Y).",
            "q_2(X, Z) :- q_2(X, Y), triple(Y, :p, Z).");
    assertThat(rules.apply(1))
        .containsExactly(
            "walk(C1, C1) :- magic(C1).",
            "q_1(X, Key) :- triple(X, :p, Y), walk(Key, Y).",
            "walk(Key, Y) :- triple(Y, :p, Z), walk(Key, Z).");
  }

  private static void assertRewrites(UnaryOperator<Program> pass, String before, String after) {
    assertThat(Printer.print(parse(before))).doesNotContain(after);
    assertThat(Printer.print(pass.apply(parse(before)))).contains(after);
  }

  private static void assertKeeps(UnaryOperator<Program> pass, String text) {
    assertThat(Printer.print(pass.apply(parse(text)))).isEqualTo(Printer.print(parse(text)));
  }

  private static Program parse(String rules) {
    return ProgramParser.parse(
        SourceText.of("test", "@prefix : <http://e/> ." + rules + " @output(\"q\")."));
  }
}
