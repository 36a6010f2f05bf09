package dev.quadlog.bench;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The text of a plain Datalog program, with a rule or an annotation on each line, and no constants.
 * Its inputs are CSV files, and its output is {@code answer}.
 */
record RuleText(String text) {
  private static final Pattern INPUT =
      Pattern.compile("@bind\\(\"(\\w+)\", \"[^\"]*\", \"\\.\", \"([^\"]+)\"\\)");
  private static final Pattern ATOM = Pattern.compile("\\b([a-z]\\w*)\\(([^)]*)\\)");
  private static final Pattern COMMA_BETWEEN_LITERALS = Pattern.compile(",\\s*(?![^(]*\\))");
  private static final String IF = " :- ";

  /** The name of the file of each input predicate. */
  Map<String, String> inputs() {
    Map<String, String> files = new LinkedHashMap<>();
    INPUT.matcher(text).results().forEach(input -> files.put(input.group(1), input.group(2)));
    return files;
  }

  /** The same program with the literals of each body in a random order. */
  RuleText shuffled(long seed) {
    Random random = new Random(seed);
    return new RuleText(
        text.lines()
            .map(line -> isRule(line) ? shuffled(line, random) : line)
            .collect(joining("\n", "", "\n")));
  }

  private static String shuffled(String rule, Random random) {
    int start = rule.indexOf(IF) + IF.length();
    String body = rule.substring(start, rule.lastIndexOf('.'));
    List<String> literals = new ArrayList<>(List.of(COMMA_BETWEEN_LITERALS.split(body, -1)));
    Collections.shuffle(literals, random);
    return rule.substring(0, start) + String.join(", ", literals) + ".";
  }

  /**
   * The program in Soufflé's syntax, with every column a symbol. It reads {@code p.csv} for each
   * input p, and writes {@code answer.csv}. Each predicate gets a suffix, since its name may be one
   * of Soufflé's keywords.
   */
  String forSouffle() {
    String rules = text.lines().filter(RuleText::isRule).collect(joining("\n", "", "\n"));
    Map<String, Integer> arities = new TreeMap<>();
    for (Matcher atom = ATOM.matcher(rules); atom.find(); ) {
      arities.put(atom.group(1), atom.group(2).split(",", -1).length);
    }
    StringBuilder program = new StringBuilder();
    arities.forEach(
        (name, arity) ->
            program.append(
                IntStream.range(0, arity)
                    .mapToObj(column -> "c" + column + ": symbol")
                    .collect(joining(", ", ".decl " + name + "_(", ")\n"))));
    inputs().keySet().forEach(name -> program.append(file(".input", name)));
    return program
        .append(file(".output", "answer"))
        .append(ATOM.matcher(rules).replaceAll("$1_($2)").replaceAll("\\bnot ", "!"))
        .toString();
  }

  private static String file(String directive, String name) {
    return "%1$s %2$s_(filename=\"%2$s.csv\", delimiter=\",\")\n".formatted(directive, name);
  }

  private static boolean isRule(String line) {
    return line.contains(IF) && !line.startsWith("%");
  }
}
