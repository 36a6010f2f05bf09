package dev.quadlog.sparql.translate;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.FunctionEntry;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.function.Purity;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.sparql.expr.E_Exists;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.E_LogicalAnd;
import org.apache.jena.sparql.expr.E_LogicalOr;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.E_OneOfBase;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprTripleTerm;

/**
 * SPARQL's expressions as those of the rule language, which has the same functions. EXISTS and the
 * functions that give a new value each time read a column, which {@link Preparation} adds.
 */
final class Expressions {
  private static final Call ERROR = Call.of("coalesce");
  private static final FunctionName LABELLED_BLANK = new FunctionName.PlainSkolem("bnode");

  private final ProgramBuilder program;
  private final String base;
  private final IdentityHashMap<Expr, Variable> columns = new IdentityHashMap<>();

  Expressions(ProgramBuilder program, String base) {
    this.program = program;
    this.base = base;
  }

  /** Whether a function gives a new value for each solution. */
  static boolean isUnstable(Expr expr) {
    if (!(expr instanceof ExprFunction function)) {
      return false;
    }
    String name = name(function);
    Optional<FunctionEntry> entry = Functions.named(name);
    return entry.isPresent() ? entry.get().purity() == Purity.RANDOM : name.equals("bnode");
  }

  /** The parts of some expressions that need a column, those inside EXISTS aside. */
  static List<Expr> needingColumns(List<Expr> exprs) {
    List<Expr> found = new ArrayList<>();
    Deque<Expr> open = new ArrayDeque<>(exprs);
    while (!open.isEmpty()) {
      if (open.pop() instanceof ExprFunction function) {
        open.addAll(function.getArgs());
        if (function instanceof ExprFunctionOp || isUnstable(function)) {
          found.add(function);
        }
      }
    }
    return found;
  }

  void provide(Expr part, Variable column) {
    columns.put(part, column);
  }

  /** The expression as it reads some solutions. */
  Expression over(Expr expr, Solutions solutions) {
    return translate(expr).substitute(solutions::valueOf);
  }

  Expression translate(Expr expr) {
    return program.nested(() -> expression(expr));
  }

  private Expression expression(Expr expr) {
    if (expr instanceof ExprAggregator aggregate) {
      return program.variable(aggregate.getVar());
    }
    if (expr instanceof ExprTripleTerm triple) {
      return program.value(triple.getNode());
    }
    if (!(expr instanceof ExprFunction function)) {
      return program.value(expr.isVariable() ? expr.asVar() : expr.getConstant().asNode());
    }
    if (function instanceof ExprFunctionOp) {
      Call found = Call.of("bound", requireNonNull(columns.get(function)));
      return function instanceof E_Exists ? found : Call.of("!", found);
    }
    List<Expression> arguments = new ArrayList<>();
    operands(function).forEach(argument -> arguments.add(translate(argument)));
    if (isUnstable(function)) {
      return unstable(name(function), arguments, requireNonNull(columns.get(function)));
    }
    if (function instanceof E_OneOfBase) {
      Call in = new Call("in", arguments);
      return function instanceof E_NotOneOf ? Call.of("!", in) : in;
    }
    if (function instanceof E_IRI iri) {
      return Call.of(
          "iri", arguments.get(0), Constant.iri(Objects.toString(iri.getParserBase(), base)));
    }
    Call call = new Call(name(function), arguments);
    PatternCalls.check(call);
    Optional<String> fault = Functions.fault(call);
    if (fault.isPresent()
        && (function.getFunctionIRI() == null || Functions.exists(call.function()))) {
      throw new QuadlogException(fault.get());
    }
    fault.ifPresent(
        unused ->
            program.warn(
                "the function <" + call.function() + "> is unknown, so each call is an error"));
    return fault.isPresent() ? ERROR : call;
  }

  /** The arguments. A chain of {@code ||} or {@code &&} is one call, however long it is. */
  private static List<Expr> operands(ExprFunction function) {
    if (!(function instanceof E_LogicalOr || function instanceof E_LogicalAnd)) {
      return function.getArgs();
    }
    Deque<Expr> operands = new ArrayDeque<>();
    Expr rest = function;
    for (; function.getClass().isInstance(rest); rest = rest.getFunction().getArg(1)) {
      operands.push(rest.getFunction().getArg(2));
    }
    operands.push(rest);
    return List.copyOf(operands);
  }

  /** A function of the solution's identity, and of the place in the query. */
  private Expression unstable(String name, List<Expression> arguments, Variable row) {
    if (arguments.isEmpty()) {
      Call fresh = Call.of(program.skolem(), row);
      return name.equals("bnode") ? fresh : Call.of(name, fresh);
    }
    Expression label = arguments.get(0);
    Call isString =
        Call.of(
            "sameterm", Call.of("datatype", label), Constant.iri(XSDDatatype.XSDstring.getURI()));
    return Call.of("if", isString, Call.of(LABELLED_BLANK, row, label), ERROR);
  }

  private static String name(ExprFunction function) {
    if (function.getFunctionIRI() != null) {
      return PatternCalls.builtin(function.getFunctionIRI());
    }
    String operator = function.getOpName();
    String name =
        operator != null
            ? operator
            : function.getFunctionSymbol().getSymbol().toLowerCase(Locale.ROOT);
    return switch (name) {
      case "=" -> "==";
      case "triple" -> "tripleterm";
      default -> name;
    };
  }
}
