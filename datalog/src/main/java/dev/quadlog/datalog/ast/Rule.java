package dev.quadlog.datalog.ast;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The head holds wherever the whole body does. A fact has no body. Rules are equal wherever they
 * were written.
 */
public record Rule(Atom head, List<Literal> body, Origin origin) {
  public Rule {
    body = List.copyOf(body);
  }

  public Rule(Atom head, List<Literal> body) {
    this(head, body, Origin.NONE);
  }

  public Rule withHead(Atom other) {
    return new Rule(other, body, origin);
  }

  public Rule withBody(List<? extends Literal> others) {
    return new Rule(head, List.copyOf(others), origin);
  }

  public static Rule of(Atom head, Literal... body) {
    return new Rule(head, List.of(body));
  }

  public PredicateName predicate() {
    return head.predicate();
  }

  /** The variables, once for each occurrence. */
  public Stream<Variable> variables() {
    return Stream.concat(head.variables(), body.stream().flatMap(Literal::variables));
  }

  /** The variables that occur just once, and so stand for any value. */
  public Set<Variable> singletons() {
    Map<Variable, Boolean> once = new HashMap<>();
    Consumer<Variable> count = variable -> once.merge(variable, true, (first, again) -> false);
    head.variables().forEach(count);
    body.forEach(literal -> literal.variables().forEach(count));
    once.values().removeIf(single -> !single);
    return once.keySet();
  }

  /** The literals of one kind. */
  public <T extends Literal> List<T> all(Class<T> kind) {
    List<T> found = new ArrayList<>();
    for (Literal literal : body) {
      if (kind.isInstance(literal)) {
        found.add(kind.cast(literal));
      }
    }
    return found;
  }

  public boolean aggregates() {
    return !all(Aggregation.class).isEmpty();
  }

  public boolean isFact() {
    return body.isEmpty() && head.variables().findAny().isEmpty();
  }

  public Rule substitute(Function<Variable, Term> substitution) {
    return new Rule(
        head.substitute(substitution),
        body.stream().map(l -> l.substitute(substitution)).toList(),
        origin);
  }

  public Rule substitute(Variable variable, Term term) {
    return substitute(other -> other.equals(variable) ? term : other);
  }

  /** With others in the place of the first occurrence of a literal. */
  public Rule replace(Literal literal, List<? extends Literal> others) {
    List<Literal> changed = new ArrayList<>(body);
    int position = changed.indexOf(literal);
    changed.remove(position);
    changed.addAll(position, others);
    return withBody(changed);
  }

  public Rule without(Literal literal) {
    return replace(literal, List.of());
  }

  public Rule with(Literal literal) {
    return withBody(Stream.concat(body.stream(), Stream.of(literal)).toList());
  }

  public Rule mapReferences(Function<Reference, Literal> mapping) {
    return withBody(
        body.stream().map(l -> l instanceof Reference r ? mapping.apply(r) : l).toList());
  }

  /** With other names for the predicates, of the head too. */
  public Rule renamePredicates(UnaryOperator<PredicateName> names) {
    return withHead(head.named(names.apply(predicate())))
        .mapReferences(
            r -> r.redirect(names.apply(r.atom().predicate()), r.atom().columns(term -> true)));
  }

  /** The assignments of Skolem terms, each with its call as the value. */
  public List<Equality> inventions() {
    return all(Equality.class).stream()
        .filter(e -> e.value() instanceof Call call && call.isSkolem())
        .toList();
  }

  /** With others in the place of the calls, inner ones first. */
  public Rule mapCalls(UnaryOperator<Call> mapping) {
    return withBody(
        body.stream().map(literal -> literal.mapExpressions(e -> e.mapCalls(mapping))).toList());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rule rule && head.equals(rule.head) && body.equals(rule.body);
  }

  @Override
  public int hashCode() {
    return 31 * head.hashCode() + body.hashCode();
  }

  /**
   * What this rule says of {@code call}: its body in the caller's variables, with fresh ones for
   * its own, and an equality for each argument that the head restricts.
   */
  public List<Literal> unfold(Atom call, Names variables) {
    Map<Variable, Term> renaming = new HashMap<>();
    List<Literal> unfolded = new ArrayList<>();
    for (int column = 0; column < call.arity(); column++) {
      Term actual = call.argument(column);
      Term formal = head.argument(column);
      Term known = formal instanceof Variable v ? renaming.putIfAbsent(v, actual) : formal;
      if (known != null && !known.equals(actual)) {
        unfolded.add(new Equality(actual, known));
      }
    }
    for (Literal literal : body) {
      unfolded.add(literal.substitute(v -> renaming.computeIfAbsent(v, variables::like)));
    }
    return unfolded;
  }
}
