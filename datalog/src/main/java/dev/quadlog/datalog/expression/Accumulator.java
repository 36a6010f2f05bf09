package dev.quadlog.datalog.expression;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.term.OrderKey;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.util.StringJoiner;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.nodevalue.XSDFuncOp;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of one group. COUNT, MAX and SAMPLE skip errors and unbound values; for the other
 * aggregates, one of those makes the result unbound.
 */
public abstract class Accumulator {
  /** About what one costs, with its value. */
  public static final int BYTES = 64;

  private boolean failed;

  public static Accumulator of(Aggregation aggregation, Terms terms, MemoryBudget budget) {
    return switch (aggregation.kind()) {
      case COUNT -> new Count();
      case SUM -> new Sum(terms, false);
      case AVG -> new Sum(terms, true);
      case MIN -> new Extreme(terms, -1);
      case MAX -> new Extreme(terms, 1);
      case SAMPLE -> new Sample();
      case GROUP_CONCAT -> new Concatenation(terms, budget, aggregation.separator());
      case MCOUNT, MSUM, MMIN, MMAX ->
          throw new IllegalArgumentException("it runs on: " + aggregation);
    };
  }

  public final void add(long id) {
    failed = failed || !(Terms.isTerm(id) ? accept(id) : skipsErrors());
  }

  public final long result() {
    return failed ? TermIds.UNBOUND : value();
  }

  /** Says whether the term was fit for the aggregate. */
  abstract boolean accept(long id);

  abstract long value();

  boolean skipsErrors() {
    return false;
  }

  private static final class Count extends Accumulator {
    private long count;

    @Override
    boolean accept(long id) {
      count++;
      return true;
    }

    @Override
    long value() {
      return TermIds.ofInteger(count);
    }

    @Override
    boolean skipsErrors() {
      return true;
    }
  }

  private static final class Sample extends Accumulator {
    private long sample = TermIds.UNBOUND;

    @Override
    boolean accept(long id) {
      sample = id;
      return true;
    }

    @Override
    long value() {
      return sample;
    }

    @Override
    boolean skipsErrors() {
      return true;
    }
  }

  private static final class Sum extends Accumulator {
    private final Terms terms;
    private final boolean average;
    private long count;

    /** Inline integers are added here, for as long as the total would be one too. */
    private long integers;

    private NodeValue others = NodeValue.nvZERO;

    Sum(Terms terms, boolean average) {
      this.terms = terms;
      this.average = average;
    }

    @Override
    boolean accept(long id) {
      count++;
      if (TermKind.of(id) == TermKind.INTEGER && TermIds.ofInteger(integers) != TermIds.NONE) {
        integers += TermIds.integerValue(id);
        return true;
      }
      NodeValue value = terms.value(id);
      if (value.isNumber()) {
        others = XSDFuncOp.numAdd(others, value);
      }
      return value.isNumber();
    }

    @Override
    long value() {
      NodeValue sum = XSDFuncOp.numAdd(others, NodeValue.makeInteger(integers));
      return terms.id(average ? XSDFuncOp.numDivide(sum, NodeValue.makeInteger(count)) : sum);
    }
  }

  private static final class Extreme extends Accumulator {
    private final Terms terms;
    private final int direction;
    private long best = TermIds.UNBOUND;
    private @Nullable OrderKey bestKey;

    Extreme(Terms terms, int direction) {
      this.terms = terms;
      this.direction = direction;
    }

    @Override
    boolean accept(long id) {
      OrderKey key = OrderKey.of(id, terms);
      int gain = bestKey == null ? 1 : direction * key.compareTo(bestKey);
      // Of equal values the least id wins, so that the result does not depend on the plan.
      if (gain > 0 || (gain == 0 && id < best)) {
        best = id;
        bestKey = key;
      }
      return true;
    }

    @Override
    long value() {
      return best;
    }

    /** What has no value is least in SPARQL's order. */
    @Override
    boolean skipsErrors() {
      return direction > 0;
    }
  }

  private static final class Concatenation extends Accumulator {
    private final Terms terms;
    private final MemoryBudget budget;
    private final String separator;
    private final StringJoiner text;

    Concatenation(Terms terms, MemoryBudget budget, String separator) {
      this.terms = terms;
      this.budget = budget;
      this.separator = separator;
      text = new StringJoiner(separator);
    }

    @Override
    boolean accept(long id) {
      Node node = terms.node(id);
      if (node.isBlank() || node.isTripleTerm()) {
        return false;
      }
      String part = node.isURI() ? node.getURI() : node.getLiteralLexicalForm();
      budget.charge(BYTES + 2L * (part.length() + separator.length()));
      text.add(part);
      return true;
    }

    @Override
    long value() {
      return terms.id(NodeFactory.createLiteralString(text.toString()));
    }
  }
}
