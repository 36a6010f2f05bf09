package dev.quadlog.datalog.table;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.value.ExactNumber;

/**
 * Arithmetic on counts that stops at the greatest long. A later factor of zero still gives the
 * right product.
 */
public final class Counts {
  private static final long TOO_MANY = Long.MAX_VALUE;

  private Counts() {}

  public static long plus(long one, long other) {
    long sum = one + other;
    return sum < 0 ? TOO_MANY : sum;
  }

  public static long times(long one, long other) {
    long product = one * other;
    return product < 0 || Math.multiplyHigh(one, other) != 0 ? TOO_MANY : product;
  }

  /** Returns a count, unless it has reached the limit. */
  public static long checked(long count) {
    if (count == TOO_MANY) {
      throw new QuadlogException("a count reaches the limit of " + TOO_MANY);
    }
    return count;
  }

  /** The id of a count as an integer. */
  public static long id(long count, Terms terms) {
    long inline = TermIds.ofInteger(checked(count));
    return inline != TermIds.NONE ? inline : terms.id(ExactNumber.integer(count));
  }
}
