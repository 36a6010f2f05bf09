package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.syntax.ProgramParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A folded chase must have the certain answers of the plain Skolem chase, run deep enough. */
class ChaseTest {
  private static final int[] ARITIES = {1, 2, 2, 3};
  private static final int SHALLOW = 5;
  private static final int DEEP = 12;

  private Random random;

  @Test
  void agreesWithTheBoundedChase() {
    int cases = Integer.getInteger("quadlog.cases", 600);
    int compared = 0;
    for (int seed = 0; seed < cases; seed++) {
      random = new Random(seed);
      String text =
          Stream.concat(
                      Stream.generate(this::fact).limit(4),
                      Stream.generate(this::rule).limit(3 + random.nextInt(4)))
                  .collect(joining("\n"))
              + "\nq(X) :- p0(X), "
              + body(2 + random.nextInt(3), new ArrayList<>(List.of("X")), true)
              + ".\n@output(\"q\").";
      Script script = ProgramParser.read(SourceText.of("test.dl", text)).script(Map.of());
      Set<String> folded;
      try {
        folded = answers(script);
      } catch (QuadlogException e) {
        assertThat(e).hasMessageFindingMatch("not warded|of memory");
        continue;
      }
      // Written Skolem terms are never folded.
      Script plain =
          script.withProgram(
              script
                  .program()
                  .mapRules(
                      rule ->
                          rule.mapCalls(
                              call ->
                                  call.name() instanceof FunctionName.Existential name
                                      ? call.named(new FunctionName.PlainSkolem(name.label()))
                                      : call)));
      Evaluation shallow = evaluate(plain.withMaxDepth(OptionalInt.of(SHALLOW)));
      if (shallow.check().contains(FoldChase.CUT_WARNING)) {
        Set<String> found = answers(plain.withMaxDepth(OptionalInt.of(SHALLOW)));
        assertThat(folded)
            .as(text)
            .isEqualTo(
                found.equals(folded) ? found : answers(plain.withMaxDepth(OptionalInt.of(DEEP))));
        compared++;
      }
    }
    assertThat(compared).as("programs whose chase is endless").isGreaterThan(cases / 8);
  }

  private static Evaluation evaluate(Script script) {
    return new Evaluation(script.forCertainAnswers(), null, Programs.crowded());
  }

  private static Set<String> answers(Script script) {
    Evaluation evaluation = evaluate(script);
    Rows rows = evaluation.rows(evaluation.outputs().get(0));
    Set<String> answers = new TreeSet<>();
    while (rows.next()) {
      answers.add(rows.get(0).toString());
    }
    return answers;
  }

  private String fact() {
    return atom(
            random.nextInt(2) * random.nextInt(ARITIES.length),
            () -> Integer.toString(random.nextInt(3)))
        + ".";
  }

  private String rule() {
    List<String> variables = new ArrayList<>();
    String body = body(random.nextInt(5) == 0 ? 2 : 1, variables, false);
    List<String> invented = List.of("M", "N").subList(0, random.nextInt(5) / 2);
    Supplier<String> term =
        () -> !invented.isEmpty() && random.nextBoolean() ? pick(invented) : pick(variables);
    return Stream.generate(() -> atom(random.nextInt(ARITIES.length), term))
            .limit(1 + random.nextInt(2))
            .collect(joining(", "))
        + " :- "
        + body
        + ".";
  }

  /** Atoms, each of which after the first shares a variable with those before. */
  private String body(int atoms, List<String> variables, boolean joined) {
    List<String> body = new ArrayList<>();
    for (int i = 0; i < atoms; i++) {
      int predicate = random.nextInt(ARITIES.length);
      List<String> terms = new ArrayList<>();
      for (int column = 0; column < ARITIES[predicate]; column++) {
        boolean old =
            !variables.isEmpty() && ((column == 0 && (joined || i > 0)) || random.nextInt(6) == 0);
        terms.add(old ? pick(variables) : "V" + variables.size());
        variables.add(terms.get(column));
      }
      Collections.shuffle(terms, random);
      body.add(atom(predicate, terms.iterator()::next));
    }
    return String.join(", ", body);
  }

  private static String atom(int predicate, Supplier<String> term) {
    return Stream.generate(term)
        .limit(ARITIES[predicate])
        .collect(joining(", ", "p" + predicate + "(", ")"));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
