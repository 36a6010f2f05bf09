package dev.quadlog.datalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What a fixpoint does once it has seen the data, as {@code explain} reports it. */
class AdaptivePlansTest {
  private static final String CHAIN =
      "n(0). n(Y) :- n(X), X < %d, Y = X + 1. edge(X, Y) :- n(X), Y = X + 1. ";

  @Test
  void eachRoundOfADeepRecursionIsReported() {
    assertThat(explain(CHAIN.formatted(999) + "?- n(X)."))
        .contains("plan 1: 1,000 rounds, 1,000 new rows", "Rows: 1,000");
  }

  @Test
  void demandIsGivenUpWhenMostOfAPredicateIsAskedFor() {
    String closure =
        CHAIN.formatted(199) + "t(X, Y) :- edge(X, Y). t(X, Z) :- t(X, Y), t(Y, Z), Y != 1000. ";
    assertThat(explain(closure + "?- t(0, Y)."))
        .contains("given up, since too much was asked for", "Rows: 200");
    assertThat(explain(closure + "?- t(195, Y)."))
        .contains("from the keys in", "Rows: 5")
        .doesNotContain("given up");
  }

  @Test
  void theOrderOfABodyDoesNotChangeItsWork() {
    Random random = new Random(1);
    StringBuilder facts = new StringBuilder();
    for (int i = 0; i < 600; i++) {
      String name = List.of("new", "new", "move", "move", "load", "store").get(i % 6);
      facts.append("%s(%d, %d). ".formatted(name, random.nextInt(400), random.nextInt(400)));
    }
    List<String> body =
        new ArrayList<>(List.of("load(V, A)", "to(A, H)", "to(B, H)", "store(B, W)", "to(W, O)"));
    LongSummaryStatistics work = new LongSummaryStatistics();
    for (int i = 0; i < 8; i++) {
      Collections.shuffle(body, random);
      String rules =
          "to(V, O) :- new(V, O). to(V, O) :- move(V, W), to(W, O). to(V, O) :- %s. ?- to(V, O).";
      Evaluation evaluation = evaluation(facts + rules.formatted(String.join(", ", body)));
      long rows = rows(evaluation.plan(evaluation.outputs().get(0), true));
      work.accept(rows + evaluation.stages().stream().mapToLong(AdaptivePlansTest::rows).sum());
    }
    assertThat(work.getMin()).isGreaterThan(1000);
    assertThat(work.getMax()).isLessThan(2 * work.getMin());
  }

  private static long rows(PlanNode node) {
    return node.work().map(PlanNode.Work::rows).orElse(0L)
        + node.children().stream().mapToLong(AdaptivePlansTest::rows).sum();
  }

  private static String explain(String program) {
    return evaluation(program).explain(true);
  }

  private static Evaluation evaluation(String program) {
    return new Evaluation(
        Programs.parse(program),
        null,
        Settings.of(new Cancellation()).withParallelism(new Parallelism(1, 64)));
  }
}
