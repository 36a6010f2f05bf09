package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Shape;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a program, and which of them an atom or a fact belongs to. */
public final class Parts {
  private final Map<PredicateName, Part> byName = new LinkedHashMap<>();
  private final Map<Shape, Part> byShape = new HashMap<>();
  private final Map<PredicateName, Part> byStoredName = new HashMap<>();

  /** Takes a program that was lowered for a store. */
  Parts(Program program, Map<PredicateName, Integer> declared) {
    program
        .rules()
        .filter(Parts::readsLoaded)
        .map(rule -> Shape.of(rule.head()))
        .forEach(shape -> add(shape.predicate(), 3, shape));
    for (Part part : byName.values()) {
      requireNonNull(part.shape).lineage().stream()
          .skip(1)
          .filter(byShape::containsKey)
          .forEach(outer -> nearest(outer).family.add(part));
    }
    add(Atom.QUAD, 4, null);
    declared.forEach((name, arity) -> add(name, arity, null));
    Stream.concat(program.rules().map(Rule::head), program.references().map(Reference::atom))
        .filter(atom -> !atom.predicate().equals(Atom.TRIPLE))
        .forEach(atom -> add(atom.predicate(), atom.arity(), null));
  }

  private static boolean readsLoaded(Rule rule) {
    return rule.body().equals(List.of(rule.head().named(Atom.TRIPLE)))
        && rule.predicate().equals(Shape.of(rule.head()).predicate());
  }

  private void add(PredicateName name, int arity, @Nullable Shape shape) {
    if (!byName.containsKey(name)) {
      Part part = new Part(name, arity, shape);
      byName.put(name, part);
      if (shape != null) {
        byShape.put(shape, part);
      } else {
        byStoredName.put(part.stored(), part);
      }
    }
  }

  Collection<Part> all() {
    return byName.values();
  }

  Optional<Part> named(PredicateName name) {
    return Optional.ofNullable(byName.get(name));
  }

  /** Whether the store makes a rule true by itself: all parts of the triples lie in one place. */
  boolean isImplied(Rule rule) {
    Part head = byName.get(rule.predicate());
    return head != null
        && head.shape != null
        && rule.body().size() == 1
        && rule.body().get(0) instanceof Atom atom
        && atom.arguments().equals(rule.head().arguments())
        && (atom.predicate().equals(Atom.TRIPLE)
            || named(atom.predicate()).filter(read -> read.shape != null).isPresent());
  }

  /** The rule with the stored predicates in its body. */
  Rule stored(Rule rule) {
    return rule.mapReferences(
        reference ->
            reference.redirect(
                named(reference.atom().predicate()).map(Part::stored).orElse(Atom.LOADED),
                reference.atom().columns(term -> true)));
  }

  /** The part that has the triples of a shape, but for those of the parts inside it. */
  Part nearest(Shape shape) {
    return shape.lineage().stream()
        .map(byShape::get)
        .filter(Objects::nonNull)
        .findFirst()
        .orElseThrow();
  }

  /** The parts in which a stored atom may have matches. */
  List<Part> readBy(Atom atom) {
    if (!isTriple(atom)) {
      return Stream.ofNullable(byStoredName.get(atom.predicate())).toList();
    }
    Shape shape = Shape.of(atom);
    Part part = nearest(shape);
    return shape.equals(part.shape)
        ? part.family
        : part.family.stream()
            .filter(
                inner ->
                    inner.equals(part) || requireNonNull(inner.shape).lineage().contains(shape))
            .toList();
  }

  /** The part of a stored atom without variables. */
  public Optional<Part> of(Atom fact) {
    return isTriple(fact)
        ? Optional.of(nearest(Shape.of(fact)))
        : Optional.ofNullable(byStoredName.get(fact.predicate()))
            .filter(part -> part.arity == fact.arity());
  }

  private static boolean isTriple(Atom atom) {
    return atom.predicate().equals(Atom.TRIPLE) || atom.predicate().equals(Atom.LOADED);
  }
}
