package dev.quadlog.datalog.function;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.table.Counts;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.Arithmetic;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** SUM and AVG. Integers and decimals are added in a long for as long as their total fits one. */
final class Sum extends Accumulator {
  /** What an object for one group costs. */
  private static final int OBJECT_BYTES = 200;

  /**
   * The scales of a group that has nothing in its state, and of one that has only integers there.
   */
  private static final int EMPTY = -2;

  private static final int INTEGERS = -1;

  /** For each group, how many digits of its state follow the point. */
  private final IntArrayList scales = new IntArrayList();

  /** The number of values in each group, if their average is wanted. */
  private final @Nullable LongArrayList counts;

  private final Int2ObjectMap<ExactSum> others = new Int2ObjectOpenHashMap<>();

  Sum(Terms terms, MemoryBudget budget, boolean average) {
    super(terms, budget, 0);
    counts = average ? new LongArrayList() : null;
  }

  @Override
  public void addGroup() {
    super.addGroup();
    scales.add(EMPTY);
    if (counts != null) {
      counts.add(0);
    }
  }

  @Override
  boolean accept(int group, long id, long weight) {
    long digits =
        InlineNumbers.isExact(id)
            ? ExactArithmetic.times(InlineNumbers.unscaled(id), weight)
            : ExactArithmetic.OVERFLOW;
    if (digits == ExactArithmetic.OVERFLOW) {
      return TermKind.DOUBLE.has(id)
          ? accept(group, InlineNumbers.toDouble(id), weight)
          : accept(group, terms.value(id), weight);
    }
    count(group, weight);
    addDigits(group, digits, InlineNumbers.isInteger(id) ? INTEGERS : InlineNumbers.scale(id));
    return true;
  }

  @Override
  boolean accept(int group, double number, long weight) {
    count(group, weight);
    others(group).add(number, XsdType.DOUBLE, weight);
    return true;
  }

  @Override
  boolean accept(int group, Value value, long weight) {
    count(group, weight);
    return others(group).add(value, weight);
  }

  private void count(int group, long values) {
    Counts.checked(values);
    if (counts != null) {
      counts.elements()[group] = Counts.checked(Counts.plus(counts.getLong(group), values));
    }
  }

  private void addDigits(int group, long digits, int scale) {
    int own = scales.getInt(group);
    int common = Math.max(own, scale);
    long total =
        own == common ? states.getLong(group) : rescaled(states.getLong(group), own, common);
    long addend = scale == common ? digits : rescaled(digits, scale, common);
    if (total == ExactArithmetic.OVERFLOW
        || addend == ExactArithmetic.OVERFLOW
        || Math.abs(total + addend) >= ExactArithmetic.LIMIT) {
      others(group).add(state(group), 1);
      states.set(group, digits);
      scales.set(group, scale);
    } else {
      states.elements()[group] = total + addend;
      scales.elements()[group] = common;
    }
  }

  private static long rescaled(long digits, int scale, int wider) {
    return ExactArithmetic.shifted(digits, Math.max(0, wider) - Math.max(0, scale));
  }

  private ExactNumber state(int group) {
    int scale = scales.getInt(group);
    return scale < 0
        ? ExactNumber.integer(states.getLong(group))
        : ExactNumber.decimal(BigDecimal.valueOf(states.getLong(group), scale));
  }

  private ExactSum others(int group) {
    ExactSum sum = others.get(group);
    if (sum == null) {
      budget.charge(OBJECT_BYTES);
      sum = new ExactSum();
      others.put(group, sum);
    }
    return sum;
  }

  @Override
  void merge(int group, Accumulator other, int otherGroup) {
    Sum theirs = (Sum) other;
    count(group, theirs.counts == null ? 0 : theirs.counts.getLong(otherGroup));
    addDigits(group, theirs.states.getLong(otherGroup), theirs.scales.getInt(otherGroup));
    ExactSum rest = theirs.others.get(otherGroup);
    if (rest != null) {
      others(group).add(rest);
    }
  }

  @Override
  long value(int group) {
    ExactSum rest = others.get(group);
    if (rest != null && scales.getInt(group) != EMPTY) {
      rest.add(state(group), 1);
      states.set(group, 0);
      scales.set(group, EMPTY);
    }
    try {
      Value total = rest == null ? state(group) : rest.total();
      return terms.id(
          counts == null
              ? total
              : Arithmetic.divide(total, ExactNumber.integer(counts.getLong(group))));
    } catch (ValueError e) {
      return TermIds.UNBOUND;
    }
  }
}
