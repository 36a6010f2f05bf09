package dev.quadlog.datalog.function;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.table.Identity;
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
 * aggregates, one of those makes the result unbound. Only GROUP_CONCAT depends on the order of the
 * values.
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
      case SAMPLE -> () -> new Sample(terms);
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

  /** Takes in what another thread has folded for the same aggregate and group. */
  public final void combine(Accumulator other) {
    failed |= other.failed;
    if (!failed) {
      merge(other);
    }
  }

  abstract void merge(Accumulator other);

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
    void merge(Accumulator other) {
      count += ((Count) other).count;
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
    private final Terms terms;
    private long sample = TermIds.UNBOUND;

    Sample(Terms terms) {
      this.terms = terms;
    }

    @Override
    boolean accept(long id) {
      if (sample == TermIds.UNBOUND || Identity.compare(id, sample, terms) < 0) {
        sample = id;
      }
      return true;
    }

    @Override
    void merge(Accumulator other) {
      add(((Sample) other).sample);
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

    private @Nullable ExactSum others;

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
        others().add(value);
      }
      return value.isNumber();
    }

    private ExactSum others() {
      if (others == null) {
        budget.charge(NUMBER_BYTES);
        others = new ExactSum();
      }
      return others;
    }

    @Override
    void merge(Accumulator other) {
      Sum that = (Sum) other;
      count += that.count;
      if (TermIds.ofInteger(integers) != TermIds.NONE) {
        integers += that.integers;
      } else {
        others().add(NodeValue.makeInteger(that.integers));
      }
      if (that.others != null) {
        others().add(that.others);
      }
    }

    @Override
    long value() {
      if (others == null && !average && TermIds.ofInteger(integers) != TermIds.NONE) {
        return TermIds.ofInteger(integers);
      }
      NodeValue sum = NodeValue.makeInteger(integers);
      sum = others == null ? sum : others.plus(sum);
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
      if (best != TermIds.UNBOUND && OrderKey.isOrderOfIds(id, best)) {
        if (direction * Long.compare(id, best) > 0) {
          replace(id, null);
        }
      } else if (best == TermIds.UNBOUND) {
        replace(id, null);
      } else {
        if (bestKey == null) {
          replace(best, OrderKey.of(best, terms));
        }
        OrderKey key = OrderKey.of(id, terms);
        int gain = direction * key.compareTo(requireNonNull(bestKey));
        // Equal values are told apart, so that the result does not depend on the plan.
        if (gain > 0 || (gain == 0 && Identity.compare(id, best, terms) < 0)) {
          replace(id, key);
        }
      }
      return true;
    }

    private void replace(long id, @Nullable OrderKey key) {
      long more = (key == null ? 0 : key.bytes()) - (bestKey == null ? 0 : bestKey.bytes());
      if (more != 0) {
        budget.charge(more);
      }
      best = id;
      bestKey = key;
    }

    @Override
    void merge(Accumulator other) {
      long theirs = ((Extreme) other).best;
      if (theirs != TermIds.UNBOUND) {
        add(theirs);
      }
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
    void merge(Accumulator other) {
      throw new IllegalStateException("GROUP_CONCAT keeps its order by running on one thread");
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
