package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;

/**
 * Literals to be planned.
 *
 * @param start the rows that they are given
 * @param output the variables that are wanted
 * @param counted whether each solution must come exactly once; otherwise at least once will do
 */
record Goal(List<Literal> body, Estimate start, List<Variable> output, boolean counted) {}
