package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.expression.Functions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.jena.sparql.expr.E_Exists;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.E_OneOfBase;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;

/** SPARQL's expressions as those of the rule language, which has the same functions. */
final class Expressions {
  private final ProgramBuilder program;
  private final String base;

  Expressions(ProgramBuilder program, String base) {
    this.program = program;
    this.base = base;
  }

  /** The expression as it reads some solutions. */
  Expression over(Expr expr, Solutions solutions) {
    return translate(expr).substitute(solutions::valueOf);
  }

  Expression translate(Expr expr) {
    if (expr instanceof ExprAggregator aggregate) {
      return program.variable(aggregate.getVar());
    }
    if (expr.isVariable() || expr.isConstant()) {
      return program.term(expr.isVariable() ? expr.asVar() : expr.getConstant().asNode());
    }
    if (expr instanceof ExprFunctionOp) {
      throw ProgramBuilder.unsupported(expr instanceof E_Exists ? "EXISTS" : "NOT EXISTS");
    }
    if (!(expr instanceof ExprFunction function)) {
      throw ProgramBuilder.unsupported("a triple term");
    }
    List<Expression> arguments = new ArrayList<>();
    function.getArgs().forEach(argument -> arguments.add(translate(argument)));
    if (function instanceof E_OneOfBase) {
      Call in = new Call("in", arguments);
      return function instanceof E_NotOneOf ? Call.of("!", in) : in;
    }
    if (function instanceof E_IRI iri) {
      return Call.of(
          "iri", arguments.get(0), Constant.iri(Objects.toString(iri.getParserBase(), base)));
    }
    Call call = new Call(name(function), arguments);
    Functions.fault(call)
        .ifPresent(
            fault -> {
              throw new QuadlogException(fault);
            });
    return call;
  }

  private static String name(ExprFunction function) {
    if (function.getFunctionIRI() != null) {
      return function.getFunctionIRI();
    }
    String operator = function.getOpName();
    if (operator != null) {
      return operator.equals("=") ? "==" : operator;
    }
    return function.getFunctionSymbol().getSymbol().toLowerCase(Locale.ROOT);
  }
}
