package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToLongFunction;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.function.FunctionEnv;
import org.jspecify.annotations.Nullable;

/** Makes evaluators for one run of a program. */
public final class ExpressionCompiler {
  private final Terms terms;
  private final Lists lists;
  private final Cancellation cancellation;
  private final RunConstants run;
  private @Nullable FunctionEnv environment;

  public ExpressionCompiler(Terms terms, Cancellation cancellation) {
    this(terms, cancellation, new RunConstants());
  }

  private ExpressionCompiler(Terms terms, Cancellation cancellation, RunConstants run) {
    this.cancellation = cancellation;
    this.terms = terms;
    this.run = run;
    lists = new Lists(terms);
  }

  /**
   * A compiler for another thread of the same run. Its evaluators give the same {@code now()} and
   * the same random values as those of this compiler. Any thread may call this method.
   */
  public ExpressionCompiler forThread(Terms other) {
    return new ExpressionCompiler(other, cancellation, run);
  }

  /** An evaluator for batches whose columns hold the variables of {@code layout}. */
  public Evaluator compile(Expression expression, List<Variable> layout) {
    if (expression instanceof Variable variable) {
      int column = layout.indexOf(variable);
      return ofId((batch, row) -> batch.column(column)[row]);
    }
    if (expression instanceof Constant constant) {
      long id = terms.id(constant);
      return ofId((batch, row) -> id);
    }
    Call call = (Call) expression;
    List<Evaluator> arguments = call.arguments().stream().map(a -> compile(a, layout)).toList();
    if (call.isSkolem()) {
      return ofIds(arguments, terms.skolems().function(call.function(), arguments.size()));
    }
    Optional<Comparison> comparison = Comparison.withSign(call.function());
    if (comparison.isPresent()) {
      return comparison.get().of(arguments.get(0), arguments.get(1), terms);
    }
    return switch (call.function()) {
      case "!" -> Logic.not(arguments.get(0));
      case "&&" -> Logic.connective(Truth.FALSE, arguments);
      case "||" -> Logic.connective(Truth.TRUE, arguments);
      case "bound" -> Logic.bound(arguments.get(0));
      case "comp" -> Logic.compatible(arguments.get(0), arguments.get(1));
      case "sameterm" -> Logic.sameTerm(arguments.get(0), arguments.get(1));
      case "isiri", "isuri" -> Logic.hasKind(arguments.get(0), kind -> kind == TermKind.IRI);
      case "isliteral" -> Logic.hasKind(arguments.get(0), TermKind::isLiteral);
      case "isblank" -> Logic.hasKind(arguments.get(0), TermKind::isBlank);
      case "dom" -> Logic.hasKind(arguments.get(0), kind -> kind != TermKind.LABELLED_NULL);
      case Nulls.DEPTH -> ofIds(arguments, ids -> TermIds.ofInteger(terms.skolems().depth(ids)));
      case Nulls.ANY_ANONYMOUS -> ofIds(arguments, Nulls::anyAnonymous);
      case Nulls.OTHER_ANONYMOUS -> ofIds(arguments, Nulls::otherAnonymous);
      case Call.LIST -> ofIds(arguments, lists::of);
      case "list.size" -> ofIds(arguments, ids -> lists.size(ids[0]));
      case "list.contains" -> ofIds(arguments, ids -> lists.contains(ids[0], ids[1]));
      case "list.add" -> ofIds(arguments, ids -> lists.add(ids[0], ids[1]));
      case "istriple" -> Logic.hasKind(arguments.get(0), kind -> kind == TermKind.TRIPLE);
      case "if" -> choice(arguments.get(0), arguments.get(1), arguments.get(2));
      case "coalesce" -> coalesce(arguments, call.isTotal() ? TermIds.UNBOUND : TermIds.NONE);
      case "in" -> new Membership(call, arguments, terms);
      case "tripleterm" -> ofIds(arguments, ids -> terms.triple(ids[0], ids[1], ids[2]));
      case "subject" -> ofIds(arguments, ids -> terms.part(ids[0], 0));
      case "predicate" -> ofIds(arguments, ids -> terms.part(ids[0], 1));
      case "object" -> ofIds(arguments, ids -> terms.part(ids[0], 2));
      case "rand" -> random(arguments.get(0), Chance::number);
      case "struuid" -> random(arguments.get(0), (c, key) -> NodeValue.makeString(c.uuid(key)));
      case "uuid" ->
          random(
              arguments.get(0),
              (c, key) -> NodeValue.makeNode(NodeFactory.createURI("urn:uuid:" + c.uuid(key))));
      default ->
          new Evaluator.OfValue(
              terms, new ValueFunction(call, arguments, environment(), cancellation));
    };
  }

  private FunctionEnv environment() {
    if (environment == null) {
      environment = run.newEnvironment();
    }
    return environment;
  }

  private Evaluator random(Evaluator key, BiFunction<Chance, Long, NodeValue> draw) {
    Chance source = run.chance();
    return new Evaluator.OfValue(terms, (batch, row) -> draw.apply(source, key.id(batch, row)));
  }

  private Evaluator ofId(Evaluator.IdFunction function) {
    return new Evaluator.OfId(terms, function);
  }

  /** A function of ids, unbound among them. An error in an argument is its own. */
  private Evaluator ofIds(List<Evaluator> arguments, ToLongFunction<long[]> function) {
    long[] ids = new long[arguments.size()];
    return ofId(
        (batch, row) -> {
          for (int i = 0; i < ids.length; i++) {
            ids[i] = arguments.get(i).id(batch, row);
            if (ids[i] == TermIds.NONE) {
              return TermIds.NONE;
            }
          }
          return function.applyAsLong(ids);
        });
  }

  private Evaluator choice(Evaluator condition, Evaluator then, Evaluator otherwise) {
    return ofId(
        (batch, row) ->
            switch (condition.test(batch, row)) {
              case TRUE -> then.id(batch, row);
              case FALSE -> otherwise.id(batch, row);
              case ERROR -> TermIds.NONE;
            });
  }

  private Evaluator coalesce(List<Evaluator> candidates, long fallback) {
    return ofId(
        (batch, row) -> {
          for (int i = 0; i < candidates.size(); i++) {
            long id = candidates.get(i).id(batch, row);
            if (id > TermIds.UNBOUND) {
              return id;
            }
          }
          return fallback;
        });
  }
}
