package dev.quadlog.datalog.function;

import java.math.BigDecimal;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.nodevalue.XSDFuncOp;
import org.jspecify.annotations.Nullable;

/**
 * A sum of numbers of any type that does not depend on their order. Floats and doubles are added
 * without rounding, and the total is rounded once.
 */
final class ExactSum {
  private NodeValue decimals = NodeValue.nvZERO;

  /** Of the finite floats and doubles; null if there was none of either. */
  private @Nullable BigDecimal binaries;

  /** Of the infinities and NaNs. */
  private double others;

  private boolean hasDouble;

  void add(NodeValue number) {
    if (number.isDecimal()) {
      decimals = XSDFuncOp.numAdd(decimals, number);
      return;
    }
    double value = number.getDouble();
    hasDouble |= !number.isFloat();
    others += Double.isFinite(value) ? 0 : value;
    addBinary(new BigDecimal(Double.isFinite(value) ? value : 0));
  }

  void add(ExactSum other) {
    add(other.decimals);
    hasDouble |= other.hasDouble;
    others += other.others;
    if (other.binaries != null) {
      addBinary(other.binaries);
    }
  }

  private void addBinary(BigDecimal value) {
    binaries = binaries == null ? value : binaries.add(value);
  }

  /** The total with one more decimal, in the type that SPARQL's addition gives. */
  NodeValue plus(NodeValue decimal) {
    NodeValue exact = XSDFuncOp.numAdd(decimals, decimal);
    if (binaries == null) {
      return exact;
    }
    double promoted = hasDouble ? exact.getDouble() : exact.getFloat();
    boolean finite = Double.isFinite(promoted + others);
    BigDecimal total = finite ? binaries.add(new BigDecimal(promoted)) : BigDecimal.ZERO;
    return hasDouble
        ? NodeValue.makeDouble(finite ? total.doubleValue() : promoted + others)
        : NodeValue.makeFloat(finite ? total.floatValue() : (float) (promoted + others));
  }
}
