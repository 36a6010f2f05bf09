package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;

/**
 * A rule as it runs on rows that it is given, such as the new rows of one of its atoms.
 *
 * @param rule without that atom
 * @param given the terms that the rows are matched with, under the name of the rows' predicate
 */
public record DeltaRule(Rule rule, Atom given) {
  public PredicateName head() {
    return rule.predicate();
  }

  public PredicateName delta() {
    return given.predicate();
  }
}
