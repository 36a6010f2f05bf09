package dev.quadlog.datalog.function;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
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

  /** Makes one for each group. They may share memory, which is freed with the {@code budget}. */
  public static Supplier<Accumulator> factory(
      Aggregation aggregation, Terms terms, MemoryBudget budget) {
    return switch (aggregation.kind()) {
      case COUNT -> Count::new;
      case SUM -> () -> new Sum(terms, budget, false);
      case AVG -> () -> new Sum(terms, budget, true);
      case MIN -> () -> new Extreme(terms, budget, -1);
      case MAX -> () -> new Extreme(terms, budget, 1);
      case SAMPLE -> Sample::new;
      case GROUP_CONCAT -> {
        Table parts = new Table(2, budget);
        yield () -> new Concatenation(terms, budget, aggregation.separator(), parts);
      }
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
    private static final int NUMBER_BYTES = 120;

    private final Terms terms;
    private final MemoryBudget budget;
    private final boolean average;
    private long count;

    /** Inline integers are added here, for as long as the total would be one too. */
    private long integers;

    private @Nullable NodeValue others;

    Sum(Terms terms, MemoryBudget budget, boolean average) {
      this.terms = terms;
      this.budget = budget;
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
        budget.charge(others == null ? NUMBER_BYTES : 0);
        others = plusOthers(value);
      }
      return value.isNumber();
    }

    private NodeValue plusOthers(NodeValue number) {
      return XSDFuncOp.numAdd(others == null ? NodeValue.nvZERO : others, number);
    }

    @Override
    long value() {
      NodeValue sum = plusOthers(NodeValue.makeInteger(integers));
      return terms.id(average ? XSDFuncOp.numDivide(sum, NodeValue.makeInteger(count)) : sum);
    }
  }

  private static final class Extreme extends Accumulator {
    private final Terms terms;
    private final MemoryBudget budget;
    private final int direction;
    private long best = TermIds.UNBOUND;
    private @Nullable OrderKey bestKey;

    Extreme(Terms terms, MemoryBudget budget, int direction) {
      this.terms = terms;
      this.budget = budget;
      this.direction = direction;
    }

    @Override
    boolean accept(long id) {
      OrderKey key = OrderKey.of(id, terms);
      int gain = bestKey == null ? 1 : direction * key.compareTo(bestKey);
      // Of equal values the least id wins, so that the result does not depend on the plan.
      if (gain > 0 || (gain == 0 && id < best)) {
        budget.charge(key.bytes() - (bestKey == null ? 0 : bestKey.bytes()));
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

  /** Keeps ids, which can spill, and so has the text of only one group at a time in the heap. */
  private static final class Concatenation extends Accumulator {
    private static final int NO_ROW = -1;

    private final Terms terms;
    private final MemoryBudget budget;
    private final String separator;

    /** The terms of all groups, each with the row of the one before it in its group. */
    private final Table parts;

    private int last = NO_ROW;

    Concatenation(Terms terms, MemoryBudget budget, String separator, Table parts) {
      this.terms = terms;
      this.budget = budget;
      this.separator = separator;
      this.parts = parts;
    }

    @Override
    boolean accept(long id) {
      if (TermKind.of(id).isBlank() || TermKind.of(id) == TermKind.TRIPLE) {
        return false;
      }
      parts.append(new long[] {id, last});
      last = parts.size() - 1;
      return true;
    }

    @Override
    long value() {
      MemoryBudget account = budget.portion();
      Deque<String> texts = new ArrayDeque<>();
      for (int row = last; row != NO_ROW; row = (int) parts.get(row, 1)) {
        Node node = terms.node(parts.get(row, 0));
        String text = node.isURI() ? node.getURI() : node.getLiteralLexicalForm();
        account.charge(BYTES + 2L * (text.length() + separator.length()));
        texts.addFirst(text);
      }
      long id = terms.id(NodeFactory.createLiteralString(String.join(separator, texts)));
      account.releaseAll();
      return id;
    }
  }
}
