package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.function.RangeFilter;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.Segment;
import org.jspecify.annotations.Nullable;

/** The last row that a sort still wants, as its scan sees it. The two run on one thread. */
final class Cutoff {
  private @Nullable RowBound bound;

  void set(@Nullable RowBound last) {
    bound = last;
  }

  /**
   * The range around a value of the leading key. The rest of a sorted segment is no better than the
   * value.
   */
  RangeFilter.Range around(long id, Terms terms) {
    Segment segment = terms.segment(id);
    boolean beyond = bound != null && segment.sorted() && bound.precedes(id, terms);
    return new RangeFilter.Range(
        segment.first(),
        segment.last(),
        beyond ? RangeFilter.Verdict.NONE : RangeFilter.Verdict.SOME);
  }
}
