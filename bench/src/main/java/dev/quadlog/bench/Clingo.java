package dev.quadlog.bench;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Shape;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;

/** Writes programs and data for clingo, and times it. */
final class Clingo {
  private static final Pattern COUNT = Pattern.compile("facts\\((\\d+)\\)");

  private final Map<String, String> predicates = new HashMap<>();
  private final Map<Node, Integer> constants = new HashMap<>();
  private final Set<Shape> shapes = new HashSet<>();

  /** A run: its time, and what the program's {@code facts} holds. It is -1 if the time ran out. */
  record Run(double seconds, long facts) {}

  /**
   * Terms are numbers, and each class and property has a predicate, which is clingo's best case.
   */
  String atom(Atom atom) {
    if (!atom.predicate().equals(Atom.TRIPLE)) {
      return atom(atom.predicate().text(), atom.arguments());
    }
    Shape shape = Shape.of(atom);
    shapes.add(shape);
    return atom(
        shape.predicate().text(),
        atom.arguments(shape.type() == null ? List.of(0, 2) : List.of(0)));
  }

  private String atom(String predicate, List<Term> arguments) {
    String name = predicates.computeIfAbsent(predicate, unused -> "p" + predicates.size());
    return arguments.isEmpty()
        ? name
        : arguments.stream().map(this::term).collect(joining(",", name + "(", ")"));
  }

  /** Literals are negative, so that a comparison can tell them. */
  private String term(Expression expression) {
    if (expression instanceof Constant constant) {
      int number = constants.computeIfAbsent(constant.node(), unused -> constants.size() + 1);
      return Integer.toString(constant.node().isLiteral() ? -number : number);
    }
    if (expression instanceof Call skolem) {
      return atom(skolem.function(), skolem.arguments().stream().map(Term.class::cast).toList());
    }
    return "V" + ((Variable) expression).name().replace('.', '_');
  }

  /** Takes atoms, assignments of Skolem terms, and the tests that the built-in rules need. */
  String rule(Rule rule) {
    return atom(rule.head())
        + (rule.body().isEmpty()
            ? ""
            : rule.body().stream().map(this::literal).collect(joining(", ", " :- ", "")))
        + ".\n";
  }

  private String literal(Literal literal) {
    if (literal instanceof Atom atom) {
      return atom(atom);
    }
    if (literal instanceof Equality equality) {
      return term(equality.target()) + " = " + term(equality.value());
    }
    Call test = (Call) ((Condition) literal).expression();
    Call inner = test.is("!") ? (Call) test.argument(0) : test;
    return inner.is("isliteral")
        ? term(inner.argument(0)) + " > 0"
        : term(inner.argument(0)) + " != " + term(inner.argument(1));
  }

  /** The rule that counts the triples of all shapes so far. */
  String countTriples() {
    return count(shapes.stream().map(shape -> shape.atom().named(Atom.TRIPLE)).toList());
  }

  String count(List<Atom> atoms) {
    List<String> elements = new ArrayList<>();
    atoms.forEach(
        atom ->
            elements.add(
                Stream.concat(Stream.of("" + elements.size()), atom.variables().map(this::term))
                        .collect(joining(","))
                    + " : "
                    + atom(atom)));
    return "facts(N) :- N = #count { " + String.join("; ", elements) + " }.\n#show facts/1.\n";
  }

  static Run run(int timeout, Path... files) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("clingo", "--warn=none"));
    Arrays.stream(files).map(Path::toString).forEach(command::add);
    Path out = files[0].resolveSibling("clingo.out");
    long start = System.nanoTime();
    Process clingo =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    if (!clingo.waitFor(timeout, TimeUnit.SECONDS)) {
      clingo.destroyForcibly().waitFor();
      return new Run(timeout, -1);
    }
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    String text = Files.readString(out);
    if (!text.contains("\nSATISFIABLE")) {
      throw new IOException("clingo failed: " + text);
    }
    Matcher count = COUNT.matcher(text);
    return new Run(seconds, count.find() ? Long.parseLong(count.group(1)) : 0);
  }
}
