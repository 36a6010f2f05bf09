package dev.quadlog.datalog.analysis;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A predicate must be complete before it is negated, aggregated or sliced. */
public final class Stratification {
  private Stratification() {}

  public static void check(Program program) {
    Dependencies dependencies = Dependencies.ofAll(program);
    for (Rule rule : program.rules().toList()) {
      Set<PredicateName> component = dependencies.component(rule.predicate());
      for (Reference reference : rule.all(Reference.class)) {
        PredicateName target = reference.atom().predicate();
        if (!component.contains(target)) {
          continue;
        }
        if (reference instanceof Negation) {
          throw cycle(program, rule, target, "negation", "not ");
        }
        if (rule.all(Aggregation.class).stream().anyMatch(fold -> !fold.kind().isMonotonic())) {
          throw cycle(
              program,
              rule,
              target,
              "an aggregate other than msum, mcount, mmin and mmax",
              "all of ");
        }
        if (!program.definition(target).modifiers().equals(Modifiers.NONE)) {
          throw cycle(program, rule, target, "@post", "all of ");
        }
      }
    }
  }

  private static QuadlogException cycle(
      Program program, Rule rule, PredicateName target, String through, String mark) {
    String head = program.label(rule.predicate());
    String steps =
        path(program, target, rule.predicate()).stream()
            .map(program::label)
            .collect(joining(" -> "));
    return rule.origin()
        .error(
            "the program is not stratified: %s depends on itself through %s: %s -> %s%s"
                .formatted(head, through, head, mark, steps));
  }

  /** A shortest chain of predicates, each of which reads the next. */
  private static List<PredicateName> path(Program program, PredicateName from, PredicateName to) {
    Map<PredicateName, PredicateName> readers = new HashMap<>(Map.of(from, from));
    Deque<PredicateName> open = new ArrayDeque<>(List.of(from));
    while (!readers.containsKey(to)) {
      PredicateName reader = open.remove();
      program.definition(reader).rules().stream()
          .flatMap(rule -> rule.all(Reference.class).stream())
          .map(reference -> reference.atom().predicate())
          .filter(read -> readers.putIfAbsent(read, reader) == null)
          .forEach(open::add);
    }
    Deque<PredicateName> path = new ArrayDeque<>(List.of(to));
    while (!path.getFirst().equals(from)) {
      path.push(requireNonNull(readers.get(path.getFirst())));
    }
    return List.copyOf(path);
  }
}
