package dev.quadlog.datalog.exec;

/**
 * Arithmetic on counts that stops at the greatest long. A later factor of zero still gives the
 * right product.
 */
final class Counts {
  static final long TOO_MANY = Long.MAX_VALUE;

  private Counts() {}

  static long plus(long one, long other) {
    long sum = one + other;
    return sum < 0 ? TOO_MANY : sum;
  }

  static long times(long one, long other) {
    long product = one * other;
    return product < 0 || Math.multiplyHigh(one, other) != 0 ? TOO_MANY : product;
  }
}
