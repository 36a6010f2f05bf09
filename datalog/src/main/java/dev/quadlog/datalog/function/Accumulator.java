package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.table.Counts;
import dev.quadlog.datalog.table.Identity;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import dev.quadlog.storage.term.TextBuffer;
import dev.quadlog.storage.value.FloatingNumber;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueOrder;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of many groups, which are numbered from 0. Their states lie in arrays, so a group
 * costs no object. COUNT, MAX and SAMPLE skip errors and unbound values; for the other aggregates,
 * one of those makes the result unbound. Only GROUP_CONCAT depends on the order of the values.
 */
public abstract class Accumulator {
  /** About what a group costs, with room for the arrays to grow. */
  public static final int BYTES = 32;

  /** Stands for an argument that does not count, since DISTINCT has seen it. It is no id. */
  public static final long SKIPPED = -2;

  final Terms terms;
  final MemoryBudget budget;

  /** One word for each group, whose meaning depends on the aggregate. */
  final LongArrayList states = new LongArrayList();

  private final long initial;
  private final BitSet failed = new BitSet();

  Accumulator(Terms terms, MemoryBudget budget, long initial) {
    this.terms = terms;
    this.budget = budget;
    this.initial = initial;
  }

  /** Its memory is freed with the {@code budget}. */
  public static Accumulator of(Aggregation aggregation, Terms terms, MemoryBudget budget) {
    return switch (aggregation.kind()) {
      case COUNT -> new Count(terms, budget);
      case SUM -> new Sum(terms, budget, false);
      case AVG -> new Sum(terms, budget, true);
      case MIN -> new Extreme(terms, budget, -1);
      case MAX -> new Extreme(terms, budget, 1);
      case SAMPLE -> new Sample(terms, budget);
      case GROUP_CONCAT -> new Concatenation(terms, budget, aggregation.separator());
      case MCOUNT, MSUM, MMIN, MMAX ->
          throw new IllegalArgumentException("it runs on: " + aggregation);
    };
  }

  /** Starts the group with the next number. */
  public void addGroup() {
    states.add(initial);
  }

  /**
   * Folds some rows. Those with a negative group are passed over.
   *
   * @param bits the second column of {@link BatchExpression#addends}, if the ids are its first
   * @param values gives the computed values among those addends
   * @param weights how many rows each stands for; null if one
   */
  public final void addAll(
      int[] groups,
      long[] ids,
      long[] bits,
      IntFunction<Value> values,
      long @Nullable [] weights,
      int size) {
    for (int row = 0; row < size; row++) {
      int group = groups[row];
      if (group >= 0 && ids[row] != SKIPPED && !failed.get(group)) {
        long weight = weights == null ? 1 : weights[row];
        boolean fit =
            Terms.isTerm(ids[row])
                ? accept(group, ids[row], weight)
                : ids[row] == BatchExpression.COMPUTED_DOUBLE
                    ? accept(group, Double.longBitsToDouble(bits[row]), weight)
                    : ids[row] == BatchExpression.COMPUTED_VALUE
                        ? accept(group, values.apply(row), weight)
                        : skipsErrors();
        if (!fit) {
          failed.set(group);
        }
      }
    }
  }

  /** Takes in what another thread has folded for the same aggregate and one of its groups. */
  public final void combine(int group, Accumulator other, int otherGroup) {
    if (other.failed.get(otherGroup)) {
      failed.set(group);
    } else {
      merge(group, other, otherGroup);
    }
  }

  public final long result(int group) {
    return failed.get(group) ? TermIds.UNBOUND : value(group);
  }

  /** Says whether the term was fit for the aggregate. */
  abstract boolean accept(int group, long id, long weight);

  /** Likewise for a value that has no id yet. */
  boolean accept(int group, Value value, long weight) {
    return accept(group, terms.id(value), weight);
  }

  boolean accept(int group, double number, long weight) {
    return accept(group, FloatingNumber.ofDouble(number), weight);
  }

  /** By default, a state is one of the group's values. */
  void merge(int group, Accumulator other, int otherGroup) {
    if (other.value(otherGroup) != TermIds.UNBOUND) {
      accept(group, other.value(otherGroup), 1);
    }
  }

  long value(int group) {
    return states.getLong(group);
  }

  boolean skipsErrors() {
    return false;
  }

  private static final class Count extends Accumulator {
    Count(Terms terms, MemoryBudget budget) {
      super(terms, budget, 0);
    }

    @Override
    boolean accept(int group, long id, long weight) {
      states.elements()[group] = Counts.plus(states.getLong(group), weight);
      return true;
    }

    @Override
    void merge(int group, Accumulator other, int otherGroup) {
      accept(group, TermIds.TRUE, other.states.getLong(otherGroup));
    }

    @Override
    long value(int group) {
      return Counts.id(states.getLong(group), terms);
    }

    @Override
    boolean skipsErrors() {
      return true;
    }
  }

  private static final class Sample extends Accumulator {
    Sample(Terms terms, MemoryBudget budget) {
      super(terms, budget, TermIds.UNBOUND);
    }

    @Override
    boolean accept(int group, long id, long weight) {
      if (value(group) == TermIds.UNBOUND || Identity.compare(id, value(group), terms) < 0) {
        states.set(group, id);
      }
      return true;
    }

    @Override
    boolean skipsErrors() {
      return true;
    }
  }

  private static final class Extreme extends Accumulator {
    private final int direction;

    Extreme(Terms terms, MemoryBudget budget, int direction) {
      super(terms, budget, TermIds.UNBOUND);
      this.direction = direction;
    }

    @Override
    boolean accept(int group, long id, long weight) {
      long best = value(group);
      long stored = terms.inStoredFormat(id);
      int gain = best == TermIds.UNBOUND ? 1 : direction * terms.order().compare(stored, best);
      // Equal values are told apart, so that the result does not depend on the plan.
      if (gain > 0 || (gain == 0 && Identity.compare(stored, best, terms) < 0)) {
        states.set(group, stored);
      }
      return true;
    }

    /** A number that loses gets no id. */
    @Override
    boolean accept(int group, Value value, long weight) {
      long best = value(group);
      boolean loses =
          value instanceof Numeric
              && TermKind.of(best).isLiteral()
              && direction * ValueOrder.compareForSort(value, terms.value(best)) < 0;
      return loses || super.accept(group, value, weight);
    }

    /** What has no value is least in SPARQL's order. */
    @Override
    boolean skipsErrors() {
      return direction > 0;
    }
  }

  /**
   * Keeps ids, which can spill, and so has the text of only one group at a time in the heap. A
   * state is the row of the group's last term.
   */
  private static final class Concatenation extends Accumulator {
    private static final int NO_ROW = -1;

    private final byte[] separator;
    private final TermTexts texts;
    private final long[] part = new long[2];

    /** The terms of all groups, each with the row of the one before it in its group. */
    private final Table parts;

    Concatenation(Terms terms, MemoryBudget budget, String separator) {
      super(terms, budget, NO_ROW);
      this.separator = separator.getBytes(UTF_8);
      texts = new TermTexts(terms);
      parts = new Table(2, budget);
    }

    @Override
    boolean accept(int group, long id, long weight) {
      if (TermKind.of(id).isBlank() || TermKind.of(id) == TermKind.TRIPLE) {
        return false;
      }
      part[0] = id;
      part[1] = states.set(group, parts.size());
      parts.append(part);
      return true;
    }

    @Override
    void merge(int group, Accumulator other, int otherGroup) {
      throw new IllegalStateException("GROUP_CONCAT keeps its order by running on one thread");
    }

    @Override
    long value(int group) {
      LongArrayList backwards = new LongArrayList();
      for (int row = (int) states.getLong(group); row != NO_ROW; row = (int) parts.get(row, 1)) {
        backwards.add(parts.get(row, 0));
      }
      if (backwards.size() == 1 && TermKind.STRING.has(backwards.getLong(0))) {
        return backwards.getLong(0);
      }
      MemoryBudget account = budget.portion();
      TextBuffer joined = new TextBuffer();
      for (int i = backwards.size() - 1; i >= 0; i--) {
        Text text = requireNonNull(texts.lexicalForm(backwards.getLong(i)));
        // The buffer grows by copying, and the term is one more copy.
        long needed = 3L * (joined.size() + text.length() + separator.length) - account.used();
        if (needed > MemoryBudget.SMALL_CHARGE) {
          account.charge(needed);
        }
        joined.append(text.bytes, text.start, text.end);
        joined.append(separator, 0, i > 0 ? separator.length : 0);
      }
      long id = terms.id(TermText.ofString(joined.bytes(), 0, joined.size(), Text.NO_TAG));
      account.releaseAll();
      return id;
    }
  }
}
