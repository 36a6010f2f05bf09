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
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.expr.nodevalue.XSDFuncOp;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of many groups, which are numbered from 0. Their states lie in arrays, so a group
 * costs no object. COUNT, MAX and SAMPLE skip errors and unbound values; for the other aggregates,
 * one of those makes the result unbound. Only GROUP_CONCAT depends on the order of the values.
 */
public abstract class Accumulator {
  /** About what a group costs, with room for the arrays to grow. */
  public static final int BYTES = 32;

  /** What an object for one group costs on top of that. */
  private static final int OBJECT_BYTES = 120;

  final Terms terms;
  final MemoryBudget budget;

  /** One word for each group, whose meaning depends on the aggregate. */
  final LongArrayList states = new LongArrayList();

  private final long initial;
  private final BitSet failed = new BitSet();

  private Accumulator(Terms terms, MemoryBudget budget, long initial) {
    this.terms = terms;
    this.budget = budget;
    this.initial = initial;
  }

  /** Its memory is freed with the {@code budget}. */
  public static Accumulator of(Aggregation aggregation, Terms terms, MemoryBudget budget) {
    return switch (aggregation.kind()) {
      case COUNT -> new Count(terms, budget);
      case SUM -> new Sum(terms, budget);
      case AVG -> new Average(terms, budget);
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

  public final void add(int group, long id) {
    if (!failed.get(group) && !(Terms.isTerm(id) ? accept(group, id) : skipsErrors())) {
      failed.set(group);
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
  abstract boolean accept(int group, long id);

  /** By default, a state is one of the group's values. */
  void merge(int group, Accumulator other, int otherGroup) {
    if (other.value(otherGroup) != TermIds.UNBOUND) {
      add(group, other.value(otherGroup));
    }
  }

  long value(int group) {
    return states.getLong(group);
  }

  boolean skipsErrors() {
    return false;
  }

  final void increase(int group, long amount) {
    states.elements()[group] += amount;
  }

  private static final class Count extends Accumulator {
    Count(Terms terms, MemoryBudget budget) {
      super(terms, budget, 0);
    }

    @Override
    boolean accept(int group, long id) {
      increase(group, 1);
      return true;
    }

    @Override
    void merge(int group, Accumulator other, int otherGroup) {
      increase(group, other.states.getLong(otherGroup));
    }

    @Override
    long value(int group) {
      return TermIds.ofInteger(states.getLong(group));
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
    boolean accept(int group, long id) {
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

  /** Inline integers are added in the state, for as long as the total would be one too. */
  private static class Sum extends Accumulator {
    private final Int2ObjectMap<ExactSum> others = new Int2ObjectOpenHashMap<>();

    Sum(Terms terms, MemoryBudget budget) {
      super(terms, budget, 0);
    }

    @Override
    boolean accept(int group, long id) {
      if (TermKind.of(id) == TermKind.INTEGER) {
        addInteger(group, TermIds.integerValue(id));
        return true;
      }
      NodeValue value = terms.value(id);
      if (value.isNumber()) {
        others(group).add(value);
      }
      return value.isNumber();
    }

    private void addInteger(int group, long integer) {
      if (TermIds.ofInteger(states.getLong(group)) != TermIds.NONE) {
        increase(group, integer);
      } else {
        others(group).add(NodeValue.makeInteger(integer));
      }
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
      addInteger(group, other.states.getLong(otherGroup));
      ExactSum theirs = ((Sum) other).others.get(otherGroup);
      if (theirs != null) {
        others(group).add(theirs);
      }
    }

    @Override
    long value(int group) {
      long inline = TermIds.ofInteger(states.getLong(group));
      return inline != TermIds.NONE && !others.containsKey(group) ? inline : terms.id(total(group));
    }

    final NodeValue total(int group) {
      NodeValue integers = NodeValue.makeInteger(states.getLong(group));
      ExactSum rest = others.get(group);
      return rest == null ? integers : rest.plus(integers);
    }
  }

  private static final class Average extends Sum {
    private final LongArrayList counts = new LongArrayList();

    Average(Terms terms, MemoryBudget budget) {
      super(terms, budget);
    }

    @Override
    public void addGroup() {
      super.addGroup();
      counts.add(0);
    }

    @Override
    boolean accept(int group, long id) {
      counts.elements()[group]++;
      return super.accept(group, id);
    }

    @Override
    void merge(int group, Accumulator other, int otherGroup) {
      counts.elements()[group] += ((Average) other).counts.getLong(otherGroup);
      super.merge(group, other, otherGroup);
    }

    @Override
    long value(int group) {
      return terms.id(
          XSDFuncOp.numDivide(total(group), NodeValue.makeInteger(counts.getLong(group))));
    }
  }

  private static final class Extreme extends Accumulator {
    private final int direction;

    /** The key of a group's best value, once ids alone could not tell the order. */
    private final Int2ObjectMap<OrderKey> keys = new Int2ObjectOpenHashMap<>();

    Extreme(Terms terms, MemoryBudget budget, int direction) {
      super(terms, budget, TermIds.UNBOUND);
      this.direction = direction;
    }

    @Override
    boolean accept(int group, long id) {
      long best = value(group);
      if (best == TermIds.UNBOUND) {
        states.set(group, id);
      } else if (OrderKey.isOrderOfIds(id, best)) {
        if (direction * Long.compare(id, best) > 0) {
          replace(group, id, null);
        }
      } else {
        if (!keys.containsKey(group)) {
          replace(group, best, OrderKey.of(best, terms));
        }
        OrderKey key = OrderKey.of(id, terms);
        int gain = direction * key.compareTo(requireNonNull(keys.get(group)));
        // Equal values are told apart, so that the result does not depend on the plan.
        if (gain > 0 || (gain == 0 && Identity.compare(id, best, terms) < 0)) {
          replace(group, id, key);
        }
      }
      return true;
    }

    private void replace(int group, long id, @Nullable OrderKey key) {
      OrderKey old = key == null ? keys.remove(group) : keys.put(group, key);
      long more = (key == null ? 0 : key.bytes()) - (old == null ? 0 : old.bytes());
      if (more != 0) {
        budget.charge(more);
      }
      states.set(group, id);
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
    private static final int STRING_BYTES = 64;

    private final String separator;

    /** The terms of all groups, each with the row of the one before it in its group. */
    private final Table parts;

    Concatenation(Terms terms, MemoryBudget budget, String separator) {
      super(terms, budget, NO_ROW);
      this.separator = separator;
      parts = new Table(2, budget);
    }

    @Override
    boolean accept(int group, long id) {
      if (TermKind.of(id).isBlank() || TermKind.of(id) == TermKind.TRIPLE) {
        return false;
      }
      parts.append(new long[] {id, states.getLong(group)});
      states.set(group, parts.size() - 1);
      return true;
    }

    @Override
    void merge(int group, Accumulator other, int otherGroup) {
      throw new IllegalStateException("GROUP_CONCAT keeps its order by running on one thread");
    }

    @Override
    long value(int group) {
      MemoryBudget account = budget.portion();
      Deque<String> texts = new ArrayDeque<>();
      for (int row = (int) states.getLong(group); row != NO_ROW; row = (int) parts.get(row, 1)) {
        Node node = terms.node(parts.get(row, 0));
        String text = node.isURI() ? node.getURI() : node.getLiteralLexicalForm();
        account.charge(STRING_BYTES + 2L * (text.length() + separator.length()));
        texts.addFirst(text);
      }
      long id = terms.id(NodeFactory.createLiteralString(String.join(separator, texts)));
      account.releaseAll();
      return id;
    }
  }
}
