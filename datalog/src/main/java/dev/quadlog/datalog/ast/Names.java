package dev.quadlog.datalog.ast;

import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Hands out names that are not in use. */
public final class Names {
  private static final Pattern NUMBERED = Pattern.compile("_\\d+$");

  private final Set<String> used;
  private final Map<String, Integer> counters = new HashMap<>();

  public Names(Collection<String> used) {
    this.used = new HashSet<>(used);
  }

  /** For new variables of a rule. */
  public static Names in(Rule rule) {
    return new Names(rule.variables().map(Variable::name).toList());
  }

  /** For new predicates beside the given ones. */
  public static Names beside(Collection<PredicateName> predicates) {
    Names names = new Names(List.of());
    for (PredicateName predicate : predicates) {
      names.used.add(predicate.text());
    }
    return names;
  }

  /** A new predicate that is named after its role. */
  public PredicateName predicate(Role role) {
    return unique(MadeUp.of(role));
  }

  /** A new predicate that is named after its role and the predicate that it is made from. */
  public PredicateName predicate(Role role, PredicateName source) {
    return unique(MadeUp.of(role, source));
  }

  /** A new predicate for another version of the given one. */
  public PredicateName copy(PredicateName source) {
    return predicate(Role.COPY, source);
  }

  private PredicateName unique(MadeUp wish) {
    return wish.spelled(fresh(wish.text()));
  }

  /** The wish itself if it is free, or else the wish with a number. */
  public String fresh(String wish) {
    String name = wish;
    while (!used.add(name)) {
      String stem = NUMBERED.matcher(wish).replaceFirst("");
      name = stem + "_" + counters.merge(stem, 1, Integer::sum);
    }
    return name;
  }

  public Variable variable(String wish) {
    return new Variable(fresh(wish));
  }

  public Variable like(Variable model) {
    return variable(model.name());
  }
}
