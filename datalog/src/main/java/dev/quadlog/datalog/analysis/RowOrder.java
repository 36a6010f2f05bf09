package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;

/** Finds the programs whose answers depend on the order in which rows are computed. */
public final class RowOrder {
  private RowOrder() {}

  /**
   * Whether a program takes some rows of an unsorted predicate, or concatenates a group. The
   * standard allows any order there, but the answer should not change with the number of threads.
   */
  public static boolean matters(Program program) {
    for (Definition definition : program.definitions().values()) {
      if (definition.modifiers().dropsRows() && definition.modifiers().order().isEmpty()) {
        return true;
      }
      for (Rule rule : definition.rules()) {
        for (Literal literal : rule.body()) {
          if (literal instanceof Aggregation fold && fold.kind() == Aggregation.Kind.GROUP_CONCAT) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
