package dev.quadlog.datalog.source;

import dev.quadlog.datalog.function.RangeFilter;
import java.util.function.LongFunction;

/**
 * Tells a scan which values of its first open column it may pass over. A source may ignore it, as
 * the conditions are tested after the scan all the same.
 *
 * @param ranges gives a range around a value, and which of its values can matter
 * @param samples whether the value matters to the conditions alone, so that one fact with a weight
 *     may stand for a range in which all pass
 */
public record ScanGuide(
    LongFunction<RangeFilter.Range> ranges, boolean backwards, boolean samples) {
  static final ScanGuide NONE = new ScanGuide(id -> RangeFilter.Range.EVERYTHING, false, false);
}
