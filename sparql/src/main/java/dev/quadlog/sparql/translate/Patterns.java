package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.query.SortCondition;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpAssign;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpMinus;
import org.apache.jena.sparql.algebra.op.OpModifier;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.algebra.table.TableN;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.core.VarExprList;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.expr.Expr;

/** Walks the algebra, and gives each operator its predicate. */
final class Patterns {
  private final ProgramBuilder program;
  private final Expressions expressions;
  private final Leaves leaves;
  private final Joins joins;
  private final Preparation preparation;
  private final Grouping grouping;

  Patterns(ProgramBuilder program, String base) {
    this.program = program;
    expressions = new Expressions(program, base);
    leaves = new Leaves(program);
    joins = new Joins(program);
    preparation = new Preparation(program, expressions, joins, this::translate);
    grouping = new Grouping(program, expressions);
  }

  Solutions select(Selection selection, Scope scope) {
    List<Expr> keys = selection.order().stream().map(SortCondition::getExpression).toList();
    Scope inner = scope.withBag(selection.countsDuplicates(scope));
    Solutions in =
        prepared(
            selection.pattern(),
            keys,
            selection.projection() == null ? List.of() : selection.projection(),
            inner);
    return selection.apply(in, scope, program, expressions);
  }

  Solutions translate(Op op, Scope scope) {
    return program.nested(() -> operator(op, scope));
  }

  private Solutions operator(Op op, Scope scope) {
    Correlation outer = scope.outer();
    if (outer != null && Correlation.isIndependent(op)) {
      return joins.join(outer.rows(), translate(op, scope.withOuter(null)), scope);
    } else if (op instanceof OpBGP || op instanceof OpPath || op instanceof OpSequence) {
      OpSequence parts = OpSequence.create();
      (op instanceof OpSequence sequence ? sequence.getElements() : List.of(op))
          .forEach(parts::add);
      return withParameters(leaves.basic(parts, scope), () -> Mentions.of(op), scope);
    } else if (op instanceof OpTable table) {
      return withParameters(leaves.values(table, scope), table.getTable()::getVars, scope);
    } else if (op instanceof OpJoin join) {
      return joins.join(translate(join.getLeft(), scope), translate(join.getRight(), scope), scope);
    } else if (op instanceof OpLeftJoin join) {
      return optional(join, scope);
    } else if (op instanceof OpMinus minus) {
      return joins.minus(
          translate(minus.getLeft(), scope),
          translate(minus.getRight(), scope.withBag(false)),
          scope);
    } else if (op instanceof OpUnion) {
      return union(op, scope);
    } else if (op instanceof OpFilter filter) {
      List<Expr> conditions = filter.getExprs().getList();
      return filter(
          conditions, translate(filter.getSubOp(), Preparation.below(conditions, scope)), scope);
    } else if (op instanceof OpGraph graph) {
      return withParameters(
          graph(graph, scope),
          () -> graph.getNode() instanceof Var name ? List.of(name) : List.of(),
          scope);
    } else if (op instanceof OpExtend extend) {
      return extend(extend, scope);
    } else if (op instanceof OpGroup group) {
      Scope inner = scope.withBag(!group.getAggregators().isEmpty());
      return grouping.group(
          group,
          prepared(
              group.getSubOp(), Grouping.expressions(group), group.getGroupVars().getVars(), inner),
          scope);
    } else if (op instanceof OpModifier) {
      return select(Selection.of(op), scope);
    }
    throw ProgramBuilder.unsupported(
        op instanceof OpAssign ? "LET" : op.getName().toUpperCase(Locale.ROOT));
  }

  /**
   * The solutions of a pattern, with what some expressions need and the parameters among some
   * columns.
   */
  private Solutions prepared(Op op, List<Expr> exprs, List<Var> columns, Scope scope) {
    Scope below = Preparation.below(exprs, scope);
    return preparation.prepare(
        exprs, withParameters(translate(op, below), () -> columns, below), scope);
  }

  /** The solutions for a template, which may have any parameter. */
  Solutions where(Op pattern, Scope scope) {
    return withParameters(
        translate(pattern, scope), () -> Var.varList(program.parameters().keySet()), scope);
  }

  /**
   * A parameter stays a variable, as MINUS and projections need, and is joined with its value
   * wherever it occurs.
   */
  private Solutions withParameters(Solutions in, Supplier<Collection<Var>> variables, Scope scope) {
    Map<String, Node> parameters = program.parameters();
    if (parameters.isEmpty()) {
      return in;
    }
    BindingBuilder row = Binding.builder();
    variables.get().stream()
        .distinct()
        .filter(v -> parameters.containsKey(v.getVarName()))
        .forEach(v -> row.add(v, parameters.get(v.getVarName())));
    if (row.isEmpty()) {
      return in;
    }
    TableN values = new TableN();
    values.addBinding(row.build());
    return joins.join(leaves.values(OpTable.create(values), scope.withOuter(null)), in, scope);
  }

  /**
   * A condition that needs columns gets them in the join of the right side with the left's values.
   */
  private Solutions optional(OpLeftJoin op, Scope scope) {
    List<Expr> filters = op.getExprs() == null ? List.of() : op.getExprs().getList();
    Scope inner = Preparation.below(filters, scope);
    Solutions left = translate(op.getLeft(), scope);
    Solutions right = translate(op.getRight(), inner);
    if (Expressions.needingColumns(filters).isEmpty()) {
      return joins.optional(
          left, right, filters.stream().map(expressions::translate).toList(), scope);
    }
    List<Variable> read =
        preparation.mentioned(OpFilter.filterDirect(op.getExprs(), OpTable.unit()));
    Correlation outer =
        Correlation.of(left, Solutions.union(read, right.variables()), scope, program);
    Solutions matches = filter(filters, joins.join(outer.rows(), right, inner), scope);
    return joins.optional(outer.keyed(), matches, List.of(), scope);
  }

  /**
   * One rule for each branch.
   *
   * <pre>
   * union(X, #unbound) :- left(X).
   * union(X, Y)        :- right(X, Y).
   * </pre>
   */
  private Solutions union(Op op, Scope scope) {
    Deque<Op> parts = new ArrayDeque<>();
    Op rest = op;
    for (; rest instanceof OpUnion union; rest = union.getLeft()) {
      parts.push(union.getRight());
    }
    parts.push(rest);
    List<Solutions> branches = parts.stream().map(part -> translate(part, scope)).toList();
    Map<Variable, Long> certainIn =
        branches.stream()
            .flatMap(b -> b.certain().stream())
            .collect(Collectors.groupingBy(v -> v, Collectors.counting()));
    List<Variable> certain =
        certainIn.keySet().stream()
            .filter(v -> certainIn.getOrDefault(v, 0L) == branches.size())
            .toList();
    List<Variable> variables =
        branches.stream()
            .flatMap(b -> b.variables().stream())
            .filter(v -> program.isVisible(v) || certain.contains(v))
            .distinct()
            .toList();
    Solutions union = program.declare("union", variables, certain, scope.bag());
    branches.forEach(branch -> program.add(union, branch::valueOf, program.body().read(branch)));
    return union;
  }

  /**
   * The solutions that pass.
   *
   * <pre>
   * filter(X) :- in(X), condition(X).
   * </pre>
   */
  private Solutions filter(List<Expr> conditions, Solutions in, Scope scope) {
    if (conditions.size() > 1 && !Expressions.needingColumns(conditions).isEmpty()) {
      // One at a time, or their columns would pile up.
      Solutions result = in;
      for (Expr condition : conditions) {
        result = filter(List.of(condition), result, Preparation.below(conditions, scope));
      }
      return result;
    }
    Solutions prepared = preparation.prepare(conditions, in, scope);
    Body body = program.body().read(prepared);
    conditions.forEach(expr -> body.and(new Condition(expressions.over(expr, prepared))));
    return program.add(program.declare("filter", in.variables(), in.certain(), scope.bag()), body);
  }

  /**
   * The pattern in a named graph. Inside, the graph has a variable of its own, which the pattern
   * cannot see.
   *
   * <pre>
   * graph(X, G) :- in(X, G), named(G).
   * </pre>
   */
  private Solutions graph(OpGraph op, Scope scope) {
    Term name = program.term(op.getNode());
    Term active = name instanceof Variable ? program.fresh("Graph") : name;
    Solutions in = translate(op.getSubOp(), scope.withGraph(active));
    Body body = program.body().read(in).within(scope);
    if (name instanceof Constant || scope.graphs().hidesGraphs()) {
      body.and(scope.graphs().name(active));
    }
    if (name instanceof Variable variable && in.has(variable)) {
      body.and(Condition.of("comp", name, active));
    }
    List<Variable> added = Solutions.union(name.variables().toList(), scope.variables());
    List<Variable> inner = in.variables().stream().filter(v -> !v.equals(active)).toList();
    Solutions graph =
        program.declare(
            "graph",
            Solutions.union(inner, added),
            Solutions.union(in.certain(), added),
            scope.bag());
    return program.add(graph, v -> v.equals(name) ? active : v, body);
  }

  /**
   * BIND, and expressions in SELECT. An error leaves the variable unbound.
   *
   * <pre>
   * bind(X, V) :- in(X), V = coalesce(expression(X), #unbound).
   * </pre>
   */
  private Solutions extend(OpExtend op, Scope scope) {
    VarExprList assignments = op.getVarExprList();
    Scope inner = Preparation.below(List.copyOf(assignments.getExprs().values()), scope);
    Solutions result = translate(op.getSubOp(), inner);
    for (Var target : assignments.getVars()) {
      Expr expr = assignments.getExpr(target);
      Solutions in = preparation.prepare(List.of(expr), result, inner);
      result = preparation.inherit(bind(target, expressions.over(expr, in), in, inner), in);
    }
    return result;
  }

  private Solutions bind(Var name, Expression value, Solutions in, Scope scope) {
    if (program.parameters().containsKey(name.getVarName())) {
      throw new QuadlogException(
          "?" + name.getVarName() + " is assigned, so it cannot be a parameter");
    }
    Variable variable = program.variable(name);
    Body body = program.body().read(in);
    Term result = body.hold(value instanceof Term ? value : Call.orUnbound(value), variable.name());
    if (in.has(variable)) {
      if (scope.outer() == null) {
        throw new QuadlogException(
            "?" + name.getVarName() + " is assigned where it is in scope already");
      }
      // Inside EXISTS, the variable may have a value from outside.
      body.and(Condition.of("comp", variable, result));
      result = body.hold(Call.of("coalesce", variable, result, Constant.UNBOUND), variable.name());
    }
    boolean certain =
        value instanceof Variable v
            ? in.certain().contains(v)
            : value instanceof Constant c && !c.isReserved();
    List<Variable> added = List.of(variable);
    Solutions bind =
        program.declare(
            "bind",
            Solutions.union(in.variables(), added),
            Solutions.union(in.certain(), certain ? added : List.of()),
            scope.bag());
    Term bound = result;
    return program.add(bind, v -> v.equals(variable) ? bound : v, body);
  }
}
