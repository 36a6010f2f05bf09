package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.Op2;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpMinus;
import org.apache.jena.sparql.algebra.op.OpUnion;

/**
 * Evaluates a pattern once for each outer solution, as far as the pattern can see it. The outer
 * values are joined into every leaf of the pattern, and so are there for its filters to read.
 *
 * <pre>
 * keyed(L, K) :- outer(L), K = X.      for each seen variable X that may be unbound
 * rows(X, K)  :- keyed(L, K).
 * </pre>
 *
 * <p>The pattern may go on to bind such a variable, so the copy tells whose solution it is.
 *
 * @param keyed the outer solutions, with the copies
 * @param rows their different values in the seen variables and the copies
 */
record Correlation(Solutions keyed, Solutions rows, Map<Variable, Variable> copies) {
  static Correlation of(
      Solutions outer, Collection<Variable> seen, Scope scope, ProgramBuilder program) {
    List<Variable> variables =
        Solutions.union(seen.stream().filter(outer::has).toList(), scope.variables());
    Map<Variable, Variable> copies = new LinkedHashMap<>();
    Body copying = program.body().read(outer);
    for (Variable variable : variables) {
      if (!outer.certain().contains(variable)) {
        Variable copy = program.fresh("Outer" + variable.name());
        copies.put(variable, copy);
        copying.and(new Equality(copy, variable));
      }
    }
    // The copies count as certain, because unbound is to join with unbound alone.
    List<Variable> certain = Solutions.union(outer.certain(), copies.values());
    Solutions keyed =
        copies.isEmpty()
            ? outer
            : program.add(
                program.declare(
                    "keyed",
                    Solutions.union(outer.variables(), copies.values()),
                    certain,
                    scope.bag()),
                copying);
    Solutions rows =
        program.declare("rows", Solutions.union(variables, copies.values()), certain, false);
    return new Correlation(keyed, program.add(rows, program.body().read(keyed)), copies);
  }

  /** Holds if a variable is still one, and not replaced by an outer value. */
  Expression isFree(Variable variable) {
    Variable copy = copies.get(variable);
    if (copy == null) {
      return rows.has(variable) ? Constant.FALSE : Constant.TRUE;
    }
    return Call.of("!", Call.of("bound", copy));
  }

  /** Whether an operator gives the same solutions if outer values are joined in afterwards. */
  static boolean isIndependent(Op op) {
    if (op instanceof OpJoin || op instanceof OpUnion) {
      return isIndependent(((Op2) op).getLeft()) && isIndependent(((Op2) op).getRight());
    }
    if (op instanceof OpGraph graph) {
      return isIndependent(graph.getSubOp());
    }
    return !(op instanceof OpFilter
        || op instanceof OpExtend
        || op instanceof OpLeftJoin
        || op instanceof OpMinus);
  }
}
