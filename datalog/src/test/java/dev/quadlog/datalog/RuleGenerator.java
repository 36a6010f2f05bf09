package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Random rules over predicates, properties and classes. Each symbol has a level, and negation and
 * aggregates read lower levels only, so most programs are stratified.
 */
final class RuleGenerator {
  private record Symbol(String name, int arity) {}

  /** Three to a level. */
  private static final List<Symbol> SYMBOLS =
      List.of(
          new Symbol(":e", 2),
          new Symbol(":A", 1),
          new Symbol("p", 2),
          new Symbol(":f", 2),
          new Symbol(":B", 1),
          new Symbol("q", 3),
          new Symbol(":g", 2),
          new Symbol("r", 1),
          new Symbol("s", 0));

  private static final int LEVEL = 3;

  private final Random random;

  RuleGenerator(Random random) {
    this.random = random;
  }

  /** A triple or a quad, now and then of the schema. */
  String statement() {
    return switch (random.nextInt(12)) {
      case 0 -> ":sub(%s, %s)".formatted(pick(":e", ":f"), pick(":e", ":f", ":g", ":h"));
      case 1 -> ":isa(%s, %s)".formatted(pick(":A", ":C"), pick(":A", ":B", ":C"));
      case 2 -> "quad(%s, :e, %s, :graph)".formatted(number(), number());
      case 3, 4, 5 -> "%s(%s)".formatted(pick(":A", ":B", ":C"), number());
      default -> "%s(%s, %s)".formatted(pick(":e", ":e", ":f", ":g"), number(), number());
    };
  }

  String ruleSet() {
    return repeat(1 + random.nextInt(4), this::rule, "\n");
  }

  private String rule() {
    return switch (random.nextInt(24)) {
      case 0 -> "triple(X, Q, Y) :- triple(X, P, Y), :sub(P, Q).";
      case 1 -> "triple(X, rdf:type, D) :- triple(X, rdf:type, C), :isa(C, D).";
      case 2 ->
          pick(
              ":isa(C, E) :- :isa(C, D), :isa(D, E).",
              ":sub(:e, :f) :- :e(X, X).",
              ":sub(:f, :g) :- :f(1, _).");
      case 3 -> pick("triple(Y, P, O) :- :h(X, Y), triple(X, P, O).", "r(P) :- triple(X, P, X).");
      case 4 ->
          "%1$s(X, Z) :- %1$s(X, Y), %2$s(Y, Z).".formatted(pick(":e", "p", ":f"), pick(":e", "p"));
      case 5 ->
          "d(X, Y, 1) :- :e(X, Y). d(X, Z, D) :- d(X, Y, C), p(Y, Z), D = mmin(C + 1). q(X, Y, D)"
              + " :- d(X, Y, D).";
      case 6 -> ":f(X, Z) :- :f(X, Y), :e(Y, Z), N = mcount(Y), N > 1.";
      case 7 -> atom(SYMBOLS.size(), this::number) + ".";
      case 8 -> "#F :- %s, X == 0.".formatted(pick(":g(X, X)", "q(X, X, X)"));
      case 9 -> pick("p(X, Y) :- quad(X, _, Y, _).", "r(X) :- :A(X), not quad(X, _, _, _).");
      case 10 ->
          "top(X, Y) :- :f(X, Y), dom(*). @post(\"top\", \"orderby(1, -2)\"). @post(\"top\","
              + " \"limit(2)\"). r(Y) :- top(_, Y).";
      case 11, 12 ->
          "%s(X, W) :- %s(X, Y), %s(Z, W), %s."
              .formatted(
                  pick(":e", "p", ":f"),
                  pick(":e", "p"),
                  pick(":e", "p"),
                  pick("Y == Z", "Y + 1 == Z", "Z = 4 - Y", "Y == Z || X == 2 * W"));
      case 13 -> "q(X, Y, N) :- :e(X, Y), p(Z, W), X + Y == Z, N = count(W).";
      default -> plain();
    };
  }

  private String plain() {
    int head = random.nextInt(SYMBOLS.size());
    int lower = head / LEVEL * LEVEL;
    boolean aggregates = lower > 0 && SYMBOLS.get(head).arity() > 0 && random.nextInt(5) == 0;
    List<String> bound = new ArrayList<>(List.of(number()));
    Supplier<String> binding =
        () -> {
          bound.add(random.nextInt(9) == 0 ? number() : pick("A", "B", "C", "D"));
          return bound.get(bound.size() - 1);
        };
    List<String> body =
        new ArrayList<>(
            List.of(
                repeat(
                    1 + random.nextInt(2),
                    () -> atom(aggregates ? lower : lower + LEVEL, binding),
                    ", ")));
    Supplier<String> known =
        () -> bound.get(bound.size() == 1 ? 0 : 1 + random.nextInt(bound.size() - 1));
    if (lower > 0 && random.nextInt(3) == 0) {
      body.add(
          "not " + atom(lower, () -> random.nextInt(4) == 0 ? pick("_", "Local") : known.get()));
    } else if (random.nextInt(6) == 0) {
      body.add("%1$s < 4, S = %1$s + 1".formatted(known.get()));
      bound.add("S");
    }
    List<String> terms =
        new ArrayList<>(Stream.generate(known).limit(SYMBOLS.get(head).arity()).toList());
    String second = "";
    if (aggregates) {
      body.add("N = " + pick("count(", "count(distinct ", "sum(") + known.get() + "), N < 9");
      terms.set(terms.size() - 1, "N");
    } else if (terms.size() > 1 && random.nextInt(4) == 0) {
      terms.set(random.nextInt(terms.size()), "Some");
      second = random.nextBoolean() ? ", " + pick(":A", ":B", "r") + "(Some)" : "";
    }
    return "%s(%s)%s :- %s."
        .formatted(
            SYMBOLS.get(head).name(), String.join(", ", terms), second, String.join(", ", body));
  }

  private String atom(int limit, Supplier<String> term) {
    Symbol symbol = SYMBOLS.get(random.nextBoolean() ? random.nextInt(limit) : random.nextInt(2));
    return symbol.name() + "(" + repeat(symbol.arity(), term, ", ") + ")";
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
