package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.term.TermIds;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Judges whole ranges of ids by some conditions on one variable, so that a scan reads only the
 * ranges that can pass.
 *
 * <p>Each place where a condition reads the variable is a {@link Probe}, which cuts a segment of
 * ids into a few pieces that it cannot tell apart. Where no probe can tell the ids of a range
 * apart, the condition is evaluated on one of them, and its result holds for all.
 */
public final class RangeFilter {
  /** Each probe costs a binary search for each range. */
  private static final int MAX_PROBES = 16;

  /** Which ids of a range pass. */
  public enum Verdict {
    NONE,
    SOME,
    ALL
  }

  /** The ids from the first to the last. */
  public record Range(long first, long last, Verdict verdict) {
    public static final Range EVERYTHING = new Range(0, Long.MAX_VALUE, Verdict.ALL);

    public boolean contains(long id) {
      return id >= first && id <= last;
    }

    /** The overlap of two ranges, for the conjunction of their conditions. */
    public Range and(Range other) {
      Verdict weaker = verdict.compareTo(other.verdict) < 0 ? verdict : other.verdict;
      return new Range(Math.max(first, other.first), Math.min(last, other.last), weaker);
    }
  }

  private record Conjunct(BatchExpression test, List<Probe> probes) {}

  private final List<Conjunct> conjuncts = new ArrayList<>();
  private final Batch sample = new Batch(1).resize(1);
  private @Nullable Range last;

  /** The conditions must be ones that it {@link #accepts}, and read the same variable. */
  public RangeFilter(List<Expression> conditions, ExpressionCompiler compiler) {
    for (Expression condition : conditions) {
      List<Probe> probes = uses(condition).stream().map(use -> new Probe(use, compiler)).toList();
      conjuncts.add(
          new Conjunct(
              compiler.compile(condition, condition.variables().limit(1).toList()), probes));
    }
  }

  /** Whether a condition reads one variable, and only in ways that a probe can follow. */
  public static boolean accepts(Expression condition) {
    List<Variable> variables = condition.variables().limit(MAX_PROBES + 1L).toList();
    if (variables.size() > MAX_PROBES || Set.copyOf(variables).size() != 1) {
      return false;
    }
    List<Probe.Use> uses = uses(condition);
    return uses.size() == variables.size()
        && uses.stream().mapToInt(use -> use.constants().size()).sum() <= MAX_PROBES;
  }

  /** The occurrences of variables that probes can follow. */
  private static List<Probe.Use> uses(Expression expression) {
    if (!(expression instanceof Call call)
        || call.isSkolem()
        || Functions.of(call).purity() == Purity.RANDOM) {
      return List.of();
    }
    return Probe.Use.of(call)
        .map(List::of)
        .orElseGet(
            () -> call.arguments().stream().flatMap(argument -> uses(argument).stream()).toList());
  }

  /** A range that has an id of the store. */
  public Range around(long id) {
    if (last != null && last.contains(id)) {
      return last;
    }
    Range range = Range.EVERYTHING;
    sample.column(0)[0] = id;
    for (Conjunct conjunct : conjuncts) {
      Range own = Range.EVERYTHING;
      for (Probe probe : conjunct.probes()) {
        own = own.and(probe.around(id));
      }
      if (own.verdict() == Verdict.ALL && conjunct.test().truths(sample)[0] != TermIds.TRUE) {
        range = new Range(own.first(), own.last(), Verdict.NONE);
        break;
      }
      range = range.and(own);
    }
    last = range;
    return range;
  }
}
