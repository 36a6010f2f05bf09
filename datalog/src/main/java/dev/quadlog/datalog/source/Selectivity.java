package dev.quadlog.datalog.source;

/**
 * What the ranges of an index show of some conditions, as shares of the facts.
 *
 * @param certain the share that passes for sure
 * @param possible the share that a scan must read
 */
public record Selectivity(double certain, double possible) {
  public static final Selectivity UNKNOWN = new Selectivity(0, 1);

  /** The share that passes, if that of the uncertain facts is as guessed. */
  public double expected(double guess) {
    return certain + guess * (possible - certain);
  }
}
