package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Splits literals into groups that variables hold together. */
public final class Components {
  private Components() {}

  /** The groups, in the order of their first literals. Only variables that {@code link} count. */
  public static <T extends Literal> List<List<T>> of(List<T> literals, Predicate<Variable> link) {
    int[] parents = IntStream.range(0, literals.size()).toArray();
    Map<Variable, Integer> firstUse = new HashMap<>();
    for (int i = 0; i < literals.size(); i++) {
      for (Variable variable : literals.get(i).variables().filter(link).toList()) {
        Integer other = firstUse.putIfAbsent(variable, i);
        if (other != null) {
          parents[root(parents, i)] = root(parents, other);
        }
      }
    }
    Map<Integer, List<T>> groups = new LinkedHashMap<>();
    for (int i = 0; i < literals.size(); i++) {
      groups.computeIfAbsent(root(parents, i), unused -> new ArrayList<>()).add(literals.get(i));
    }
    return List.copyOf(groups.values());
  }

  public static Set<Variable> variables(Collection<? extends Literal> literals) {
    return literals.stream()
        .flatMap(Literal::variables)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static int root(int[] parents, int member) {
    int root = member;
    while (parents[root] != root) {
      root = parents[root];
    }
    return root;
  }
}
