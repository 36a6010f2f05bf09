package dev.quadlog.datalog.ast;

import java.util.List;

/**
 * All that a program says of one predicate.
 *
 * @param bag whether it has a row for each way to satisfy a body. Only rewrites make bags.
 */
public record Definition(List<Rule> rules, boolean bag, Modifiers modifiers) {
  public Definition {
    rules = List.copyOf(rules);
  }

  public static Definition of(List<Rule> rules) {
    return new Definition(rules, false, Modifiers.NONE);
  }

  public Definition withRules(List<Rule> others) {
    return new Definition(others, bag, modifiers);
  }

  public Definition withModifiers(Modifiers others) {
    return new Definition(rules, bag, others);
  }

  /** Whether a row depends on all the others, so that nothing can be pushed into the rules. */
  public boolean isOpaque() {
    return !modifiers.equals(Modifiers.NONE) || rules.stream().anyMatch(Rule::aggregates);
  }

  /** Whether it matters how often a rule's body is satisfied with the same head. */
  public boolean counts(Rule rule) {
    return bag || rule.aggregates();
  }
}
