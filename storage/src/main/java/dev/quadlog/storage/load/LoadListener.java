package dev.quadlog.storage.load;

/** Hears how a load is going. Calls come from the loader's threads, one kind from each. */
public interface LoadListener {
  /** Ignores everything. */
  LoadListener SILENT = new LoadListener() {};

  /**
   * Statements have been read.
   *
   * @param fraction how much of the input that is, or NaN if its size is unknown
   */
  default void read(long statements, double fraction) {}

  /** Reading is over, and {@code done} of {@code total} indexes are written. */
  default void indexed(int done, int total) {}

  /** The parser met something odd, and kept it as written. */
  default void warning(String message) {}

  /** A lenient load left out a broken line. */
  default void skipped(String message) {}
}
