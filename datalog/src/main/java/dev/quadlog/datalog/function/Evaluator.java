package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.sparql.expr.ExprEvalException;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.nodevalue.XSDFuncOp;
import org.jspecify.annotations.Nullable;

/**
 * A compiled expression. Its result can be had in three forms, of which each kind of expression
 * makes one and converts to the others, so nothing is decoded or interned without need.
 */
public interface Evaluator {
  /** The result's id, or {@link TermIds#NONE} on an error. */
  long id(Batch batch, int row);

  /** The result's value; null on an error, and for unbound. */
  @Nullable NodeValue value(Batch batch, int row);

  /** The effective boolean value. */
  default Truth test(Batch batch, int row) {
    NodeValue value = value(batch, row);
    try {
      return value == null ? Truth.ERROR : Truth.of(XSDFuncOp.effectiveBooleanValue(value));
    } catch (ExprEvalException e) {
      return value != null && isIllFormed(value) ? Truth.FALSE : Truth.ERROR;
    }
  }

  /**
   * Of a value that has no truth, whether that is for a wrong spelling of a number or a boolean.
   */
  private static boolean isIllFormed(NodeValue value) {
    return value.isLiteral()
        && value.asNode().getLiteralDatatype() instanceof XSDDatatype type
        && (type.equals(XSDDatatype.XSDboolean) || XSDFuncOp.isNumericDatatype(type));
  }

  /** Whether {@link #id} is at hand without a visit to the dictionary. */
  default boolean hasCheapId() {
    return true;
  }

  /** An expression whose result is a truth value. */
  @FunctionalInterface
  interface Test extends Evaluator {
    @Override
    Truth test(Batch batch, int row);

    @Override
    default long id(Batch batch, int row) {
      Truth truth = test(batch, row);
      return truth == Truth.ERROR ? TermIds.NONE : TermIds.ofBoolean(truth == Truth.TRUE);
    }

    @Override
    default @Nullable NodeValue value(Batch batch, int row) {
      Truth truth = test(batch, row);
      return truth == Truth.ERROR ? null : NodeValue.booleanReturn(truth == Truth.TRUE);
    }
  }

  /** Finds an id for a row. */
  @FunctionalInterface
  interface IdFunction {
    long apply(Batch batch, int row);
  }

  /** Finds a value for a row; null on an error. */
  @FunctionalInterface
  interface Computation {
    @Nullable NodeValue apply(Batch batch, int row);
  }

  /** An expression whose result is a value. */
  record OfValue(Terms terms, Computation function) implements Evaluator {
    @Override
    public long id(Batch batch, int row) {
      NodeValue value = value(batch, row);
      return value == null ? TermIds.NONE : terms.id(value);
    }

    @Override
    public @Nullable NodeValue value(Batch batch, int row) {
      return function.apply(batch, row);
    }

    @Override
    public boolean hasCheapId() {
      return false;
    }
  }

  /** An expression whose result is an id. */
  record OfId(Terms terms, IdFunction function) implements Evaluator {
    @Override
    public long id(Batch batch, int row) {
      return function.apply(batch, row);
    }

    @Override
    public @Nullable NodeValue value(Batch batch, int row) {
      long id = id(batch, row);
      return Terms.isTerm(id) ? terms.value(id) : null;
    }
  }
}
