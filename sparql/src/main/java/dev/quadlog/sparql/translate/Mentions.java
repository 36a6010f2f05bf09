package dev.quadlog.sparql.translate;

import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.Op1;
import org.apache.jena.sparql.algebra.op.Op2;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpN;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpProject;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprTripleTerm;

/** Collects the variables of a pattern, with those that only its expressions have. */
final class Mentions {
  private final Set<Var> variables = new LinkedHashSet<>();

  private Mentions() {}

  /** Of a subquery, only the variables that it projects count. */
  static Set<Var> of(Op pattern) {
    Mentions mentions = new Mentions();
    mentions.add(pattern);
    return mentions.variables;
  }

  private void add(Op op) {
    if (op instanceof OpFilter filter) {
      filter.getExprs().forEach(this::add);
    } else if (op instanceof OpLeftJoin join && join.getExprs() != null) {
      join.getExprs().forEach(this::add);
    } else if (op instanceof OpExtend extend) {
      variables.addAll(extend.getVarExprList().getVars());
      extend.getVarExprList().getExprs().values().forEach(this::add);
    } else if (op instanceof OpGraph graph) {
      add(graph.getNode());
    } else if (op instanceof OpTable table) {
      variables.addAll(table.getTable().getVars());
    } else if (op instanceof OpBGP bgp) {
      bgp.getPattern().forEach(triple -> add(NodeFactory.createTripleTerm(triple)));
    } else if (op instanceof OpPath path) {
      add(path.getTriplePath().getSubject());
      add(path.getTriplePath().getObject());
    }
    if (op instanceof OpProject project) {
      variables.addAll(project.getVars());
    } else if (op instanceof Op1 unary) {
      add(unary.getSubOp());
    } else if (op instanceof Op2 binary) {
      add(binary.getLeft());
      add(binary.getRight());
    } else if (op instanceof OpN many) {
      many.getElements().forEach(this::add);
    }
  }

  private void add(Expr expr) {
    if (expr instanceof ExprFunctionOp exists) {
      add(exists.getGraphPattern());
    } else if (expr instanceof ExprFunction function) {
      function.getArgs().forEach(this::add);
    } else if (expr instanceof ExprTripleTerm triple) {
      add(triple.getNode());
    } else if (expr.isVariable()) {
      variables.add(expr.asVar());
    }
  }

  private void add(Node node) {
    if (node.isTripleTerm()) {
      ProgramBuilder.parts(node.getTriple()).forEach(this::add);
    } else if (node.isVariable()) {
      variables.add(Var.alloc(node));
    }
  }
}
