package dev.quadlog.bench;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * Some timings of one thing, in milliseconds.
 *
 * @param spread half the distance between the quartiles, as a share of the median
 * @param remark empty, or why the median is no measurement
 */
record Sample(double median, double spread, String remark) {
  static final Sample WRONG = new Sample(Double.NaN, 0, "wrong");
  static final Sample FAILED = new Sample(Double.NaN, 0, "failed");

  /** In a mean of ratios, a time below this counts as this. */
  private static final double FLOOR_MILLIS = 5;

  static Sample of(List<Double> times) {
    List<Double> sorted = times.stream().sorted().toList();
    int size = sorted.size();
    double median = sorted.get(size / 2);
    return new Sample(median, (sorted.get(3 * size / 4) - sorted.get(size / 4)) / 2 / median, "");
  }

  /** It counts as its limit. */
  static Sample unfinished(Duration limit) {
    return new Sample((double) limit.toMillis(), 0, "over " + limit.toSeconds() + " s");
  }

  double floored() {
    return Math.max(FLOOR_MILLIS, median);
  }

  /** Of the ratios that are numbers. */
  static double geometricMean(List<Double> ratios) {
    return Math.exp(
        ratios.stream()
            .mapToDouble(Math::log)
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN));
  }

  /** Whether no run failed or gave a wrong answer. */
  boolean isRight() {
    return !Double.isNaN(median);
  }

  @Override
  public String toString() {
    return remark.isEmpty()
        ? String.format(
            Locale.ROOT, median < 10 ? "%.1f ±%.0f%%" : "%,.0f ±%.0f%%", median, 100 * spread)
        : remark;
  }
}
