package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generated programs, with every kind of recursion, must give the naive evaluator's rows. */
class RandomProgramsTest {
  private static final int STRATA = 3;
  private static final int PER_STRATUM = 2;
  private static final int PROGRAMS_PER_STORE = 40;

  @TempDir Path directory;
  private Random random;
  private int[] arities;

  @Test
  void agreeWithTheNaiveEvaluator() {
    int cases = Integer.getInteger("quadlog.cases", 600);
    int answered = 0;
    for (int first = 0; first < cases; first += PROGRAMS_PER_STORE) {
      random = new Random(first);
      String data =
          repeat(14, () -> ":%s(%s, %s).".formatted(pick("e", "f"), number(), number()), " ");
      List<Atom> stored = Programs.parse(Programs.PREFIX + data).rules().map(Rule::head).toList();
      try (Store store = Store.openOrCreate(directory.resolve("store" + first))) {
        Programs.insert(store, stored);
        try (Snapshot snapshot = store.read()) {
          for (int i = 0; i < PROGRAMS_PER_STORE; i++) {
            answered += check(data, stored, snapshot) ? 1 : 0;
          }
        }
      }
    }
    assertThat(answered).as("programs with rows").isGreaterThan(cases / 3);
  }

  private boolean check(String data, List<Atom> stored, Snapshot snapshot) {
    arities = random.ints(STRATA * PER_STRATUM, 1, 4).toArray();
    String text =
        Programs.PREFIX
            + IntStream.range(0, arities.length).mapToObj(this::definition).collect(joining())
            + "@output(\"p%d\").".formatted(arities.length - 1);
    Program program = Programs.parse(text);
    NaiveEvaluator naive = new NaiveEvaluator(stored);
    for (int stratum = 0; stratum < STRATA; stratum++) {
      naive.saturate(
          IntStream.range(stratum * PER_STRATUM, (stratum + 1) * PER_STRATUM)
              .boxed()
              .flatMap(
                  predicate ->
                      program.definition(PredicateName.written("p" + predicate)).rules().stream())
              .toList());
    }
    List<String> expected = naive.rows(program.outputs().get(0).predicate());
    Rewrite off = Rewrite.values()[random.nextInt(Rewrite.values().length)];
    Program printed = Programs.parse(Printer.print(program));
    for (Set<Rewrite> rewrites :
        List.of(Set.<Rewrite>of(), Rewrite.all(), EnumSet.complementOf(EnumSet.of(off)))) {
      for (Settings threads : List.of(Settings.of(new Cancellation()), Programs.crowded())) {
        assertThat(
                Programs.run(printed, snapshot, threads.withRewrites(rewrites)).stream()
                    .sorted()
                    .toList())
            .as("%s%n%s%n%s%n%s", data, text, rewrites, threads.parallelism())
            .isEqualTo(expected);
      }
    }
    return !expected.isEmpty();
  }

  private String definition(int predicate) {
    String closure = "p%1$d(X, Z) :- p%1$d(%2$s), :e(%3$s).\n";
    boolean left = random.nextBoolean();
    return repeat(1 + random.nextInt(3), () -> rule(predicate), "")
        + (arities[predicate] == 2 && random.nextBoolean()
            ? closure.formatted(predicate, left ? "X, Y" : "Y, Z", left ? "Y, Z" : "X, Y")
            : "");
  }

  private String rule(int predicate) {
    int lower = predicate / PER_STRATUM * PER_STRATUM;
    boolean aggregates = random.nextInt(8) == 0;
    int readable = aggregates || random.nextBoolean() ? lower : lower + PER_STRATUM;
    List<String> bound = new ArrayList<>();
    Supplier<String> binding =
        () -> {
          String term = random.nextInt(7) == 0 ? number() : pick("A", "B", "C", "D", "E");
          bound.add(term);
          return term;
        };
    Supplier<String> known = () -> bound.get(random.nextInt(bound.size()));
    List<String> body =
        new ArrayList<>(
            List.of(repeat(1 + random.nextInt(3), () -> atom(readable, binding), ", ")));
    switch (random.nextInt(6)) {
      case 0 ->
          body.add(
              "not "
                  + atom(lower, () -> random.nextInt(4) == 0 ? pick("_", "Local") : known.get()));
      case 1 -> body.add(known.get() + pick(" < ", " != ", " == ", " = ") + known.get());
      case 2 -> {
        body.add("S = " + known.get() + " + 1, S < 6");
        bound.add("S");
      }
      default -> {}
    }
    List<String> head = new ArrayList<>(Stream.generate(known).limit(arities[predicate]).toList());
    if (aggregates) {
      body.add(
          "N = "
              + pick("count(", "count(distinct ", "sum(", "max(")
              + known.get()
              + ")"
              + pick("", ", N < 5"));
      head.set(0, "N");
    }
    return "p%d(%s) :- %s.\n"
        .formatted(predicate, String.join(", ", head), String.join(", ", body));
  }

  /** An atom of a stored property, or of a predicate below {@code limit}. */
  private String atom(int limit, Supplier<String> term) {
    if (limit == 0 || random.nextInt(3) == 0) {
      return pick(":e(", ":f(") + repeat(2, term, ", ") + ")";
    }
    int predicate = random.nextInt(limit);
    return "p" + predicate + "(" + repeat(arities[predicate], term, ", ") + ")";
  }

  private String number() {
    return Integer.toString(random.nextInt(5));
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static String repeat(int count, Supplier<String> item, String separator) {
    return Stream.generate(item).limit(count).collect(joining(separator));
  }
}
