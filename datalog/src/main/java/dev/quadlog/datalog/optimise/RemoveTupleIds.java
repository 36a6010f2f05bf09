package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Turns a predicate whose last column only tells duplicates apart into a bag without that column.
 *
 * <pre>
 * a(X, I) :- e(X, Y), I = #f(X, Y).       a(X) :- e(X, Y).      (a bag)
 * b(X, J) :- a(X, I), J = #g(I).     =>   b(X) :- a(X).         (a bag)
 * </pre>
 *
 * <p>It is such a column if each way to satisfy a body gives another id, and nothing looks at an id
 * but to make the next from it.
 */
final class RemoveTupleIds {
  private final Program program;
  private final Set<PredicateName> bags = new HashSet<>();

  private RemoveTupleIds(Program program) {
    this.program = program;
  }

  static Program apply(Program program) {
    return new RemoveTupleIds(program).remove();
  }

  private Program remove() {
    Dependencies dependencies = new Dependencies(program);
    program.definitions().keySet().stream()
        .filter(predicate -> !dependencies.isRecursive(predicate) && makesIds(predicate))
        .forEach(bags::add);
    for (int before = -1; before != bags.size(); ) {
      before = bags.size();
      program.rules().forEach(this::disqualify);
    }
    Map<PredicateName, Definition> definitions =
        new LinkedHashMap<>(program.mapRules(this::withoutIds).definitions());
    definitions.replaceAll(
        (name, old) -> new Definition(old.rules(), bags.contains(name), old.modifiers()));
    return program.with(definitions);
  }

  private boolean makesIds(PredicateName predicate) {
    Definition definition = program.definition(predicate);
    Set<String> functions = new HashSet<>();
    for (Rule rule : definition.rules()) {
      int last = rule.head().arity() - 1;
      if (rule.aggregates()
          || idAssignment(rule).filter(id -> functions.add(skolem(id).function())).isEmpty()
          || definition.modifiers().columns().anyMatch(column -> column == last)
          || program.outputs().stream()
              .anyMatch(o -> o.predicate().equals(predicate) && o.columns().size() > last)) {
        return false;
      }
    }
    return true;
  }

  private void disqualify(Rule rule) {
    Set<Expression> skolemArguments = new HashSet<>();
    idAssignment(rule).ifPresent(id -> skolemArguments.addAll(skolem(id).arguments()));
    for (Reference reference : rule.all(Reference.class)) {
      Atom atom = reference.atom();
      boolean carries = bags.contains(rule.predicate()) && !(reference instanceof Negation);
      Set<Expression> sources = carries ? skolemArguments : Set.of();
      if (bags.contains(atom.predicate())) {
        Term id = atom.argument(atom.arity() - 1);
        if (occurrences(id, rule) != (carries ? 2 : 1) || carries != sources.contains(id)) {
          bags.remove(atom.predicate());
        }
      }
      if (carries
          && !bags.contains(atom.predicate())
          && !atom.variables().allMatch(sources::contains)) {
        bags.remove(rule.predicate());
      }
    }
  }

  private Rule withoutIds(Rule rule) {
    Rule result = rule.mapReferences(this::withoutId);
    return bags.contains(rule.predicate())
        ? new Rule(withoutId(rule.head()).atom(), result.body())
            .without(idAssignment(rule).orElseThrow())
        : result;
  }

  private Reference withoutId(Reference reference) {
    Atom atom = reference.atom();
    return bags.contains(atom.predicate())
        ? reference.redirect(
            atom.predicate(), IntStream.range(0, atom.arity() - 1).boxed().toList())
        : reference;
  }

  private static Optional<Equality> idAssignment(Rule rule) {
    Atom head = rule.head();
    return rule.all(Equality.class).stream()
        .filter(e -> head.arity() > 0 && e.target().equals(head.argument(head.arity() - 1)))
        .filter(e -> e.value() instanceof Call call && call.isSkolem() && call.isTotal())
        .filter(e -> occurrences(e.target(), rule) == 2)
        .findFirst();
  }

  private static Call skolem(Equality assignment) {
    return (Call) assignment.value();
  }

  private static long occurrences(Term term, Rule rule) {
    return rule.variables().filter(term::equals).count();
  }
}
