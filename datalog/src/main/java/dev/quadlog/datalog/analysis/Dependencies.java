package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Which predicates the outputs need, and which of those are defined through each other. */
public final class Dependencies {
  private final Program program;
  private final Map<PredicateName, Integer> numbers = new HashMap<>();
  private final Deque<PredicateName> open = new ArrayDeque<>();
  private final Map<PredicateName, Set<PredicateName>> components = new LinkedHashMap<>();
  private final Set<PredicateName> recursive = new HashSet<>();

  public Dependencies(Program program) {
    this(program, program.outputs().stream().map(Output::predicate).toList());
  }

  /** Of all predicates that a program defines. */
  public static Dependencies ofAll(Program program) {
    return new Dependencies(program, program.definitions().keySet());
  }

  private Dependencies(Program program, Collection<PredicateName> roots) {
    this.program = program;
    for (PredicateName root : roots) {
      if (!numbers.containsKey(root)) {
        visit(root);
      }
    }
  }

  /** The needed predicates, each after those that it reads, recursion aside. */
  public Set<PredicateName> bottomUp() {
    return components.keySet();
  }

  /** The predicates that must be computed together with this one, itself included. */
  public Set<PredicateName> component(PredicateName predicate) {
    return components.getOrDefault(predicate, Set.of(predicate));
  }

  public boolean isRecursive(PredicateName predicate) {
    return recursive.contains(predicate);
  }

  /** Tarjan's algorithm. Returns the least number of an open predicate that can be reached. */
  private int visit(PredicateName predicate) {
    int number = numbers.size();
    numbers.put(predicate, number);
    open.push(predicate);
    int least = number;
    for (Rule rule : program.definition(predicate).rules()) {
      for (Reference reference : rule.all(Reference.class)) {
        PredicateName target = reference.atom().predicate();
        if (!components.containsKey(target)) {
          Integer known = numbers.get(target);
          least = Math.min(least, known != null ? known : visit(target));
          if (!components.containsKey(target)) {
            recursive.add(predicate);
          }
        }
      }
    }
    if (least == number) {
      Set<PredicateName> component = new LinkedHashSet<>();
      while (!component.contains(predicate)) {
        component.add(open.pop());
      }
      component.forEach(member -> components.put(member, component));
    }
    return least;
  }
}
