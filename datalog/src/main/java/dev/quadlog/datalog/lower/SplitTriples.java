package dev.quadlog.datalog.lower;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Shape;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes derived triples out of the stored predicate, into one predicate for each {@link Shape} in
 * use. So strata follow properties and classes, and a stored predicate has no rules afterwards.
 *
 * <pre>
 * triple(X, :p, Y) :- e(X, Y).        triple[:p](S, :p, O) :- triple(S, :p, O).
 * triple(X, P, X) :- f(X, P).         triple[:p](X, :p, Y) :- e(X, Y).
 * q(X) :- triple(X, :p, _).      =>   triple[:p](X, :p, X) :- f(X, :p).
 *                                     q(X) :- triple[:p](X, :p, _).
 * </pre>
 *
 * <p>A shape has its own instance of each more general rule, and reads the shapes inside it.
 */
final class SplitTriples {
  private final Map<Shape, List<Rule>> deriving = new LinkedHashMap<>();

  /** The shapes that hold a derived one. */
  private final Set<Shape> around = new HashSet<>();

  private final boolean everyShape;
  private final Set<Shape> parts = new LinkedHashSet<>();
  private final Deque<Shape> undefined = new ArrayDeque<>();
  private final List<Rule> added = new ArrayList<>();

  private SplitTriples(boolean everyShape) {
    this.everyShape = everyShape;
  }

  /**
   * With {@code everyShape}, those that no rule derives get a predicate too, and so do all triples.
   */
  static Program apply(Program program, boolean everyShape) {
    return new SplitTriples(everyShape).split(program);
  }

  private Program split(Program program) {
    for (Rule rule : program.definition(Atom.TRIPLE).rules()) {
      Shape shape = Shape.of(rule.head());
      deriving.computeIfAbsent(shape, unused -> new ArrayList<>()).add(rule);
      around.addAll(shape.lineage());
      part(shape);
    }
    if (everyShape) {
      part(Shape.ALL);
    }
    Map<PredicateName, Definition> others = new LinkedHashMap<>(program.definitions());
    others.remove(Atom.TRIPLE);
    List<Output> outputs =
        program.outputs().stream().map(output -> redirect(output, program)).toList();
    Program split = new Program(others, outputs, program.prefixes()).mapRules(this::redirect);
    while (!undefined.isEmpty()) {
      define(undefined.remove());
    }
    for (Shape inner : everyShape ? parts : deriving.keySet()) {
      inner.lineage().stream()
          .skip(1)
          .filter(parts::contains)
          .forEach(
              outer -> added.add(Rule.of(inner.atom().named(outer.predicate()), inner.atom())));
    }
    return split.plus(added);
  }

  private PredicateName part(Shape shape) {
    if (parts.add(shape)) {
      undefined.add(shape);
    }
    return shape.predicate();
  }

  private void define(Shape shape) {
    added.add(Rule.of(shape.atom(), shape.atom().named(Atom.TRIPLE)));
    for (Shape general : shape.lineage()) {
      for (Rule rule : deriving.getOrDefault(general, List.of())) {
        Optional.of(rule)
            .flatMap(r -> fix(r, 1, shape.property()))
            .flatMap(r -> fix(r, 2, shape.type()))
            .filter(r -> r.all(Condition.class).stream().noneMatch(SplitTriples::excludes))
            .ifPresent(r -> added.add(redirect(r.withHead(r.head().named(shape.predicate())))));
      }
    }
  }

  /** The instance of a rule that has a constant in a column of its head, if it can have it. */
  private static Optional<Rule> fix(Rule rule, int column, @Nullable Constant value) {
    Term term = rule.head().argument(column);
    if (value == null || term.equals(value)) {
      return Optional.of(rule);
    }
    if (!(term instanceof Variable variable)) {
      return Optional.empty();
    }
    return Optional.of(
        rule.all(Aggregation.class).stream().anyMatch(fold -> fold.result().equals(variable))
            ? rule.withHead(rule.head().substitute(v -> v.equals(variable) ? value : v))
                .with(new Equality(variable, value))
            : rule.substitute(variable, value));
  }

  /** Whether a rule says that it is not for the shape that it has been fixed to. */
  private static boolean excludes(Condition condition) {
    return condition.expression() instanceof Call call
        && call.is("!=")
        && call.argument(0) instanceof Constant c
        && c.node().isURI()
        && c.equals(call.argument(1));
  }

  private Output redirect(Output output, Program program) {
    if (output.predicate().equals(Atom.QUAD)) {
      Atom copy = Atom.of(program.names().predicate(Role.QUADS), Variable.columns(4));
      added.add(Rule.of(copy, copy.named(Atom.QUAD)));
      return output.from(copy.predicate());
    }
    return output.predicate().equals(Atom.TRIPLE) ? output.from(part(Shape.ALL)) : output;
  }

  private Rule redirect(Rule rule) {
    return rule.mapReferences(
        reference ->
            reference.atom().predicate().equals(Atom.TRIPLE) && isSplit(Shape.of(reference.atom()))
                ? reference.redirect(part(Shape.of(reference.atom())), List.of(0, 1, 2))
                : reference);
  }

  private boolean isSplit(Shape shape) {
    return everyShape
        || around.contains(shape)
        || shape.lineage().stream().anyMatch(deriving::containsKey);
  }
}
