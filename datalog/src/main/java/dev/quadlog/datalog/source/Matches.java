package dev.quadlog.datalog.source;

import dev.quadlog.datalog.table.Batch;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's search of a source for the facts that match some rows. */
public interface Matches {
  /** Starts on new rows, which stay as they are meanwhile, and abandons the last. */
  void find(Batch rows);

  /**
   * Writes further matches, and returns how many. Fewer than {@code room} means that none is left.
   *
   * @param output takes the values of the columns that the {@link Binding} asks for
   * @param origins takes the row that each match belongs to
   */
  int next(Batch output, int[] origins, int room);

  /**
   * For a join without input, a way for several threads to divide the matches among themselves and
   * decode them side by side, if the source has one. Nothing else may be called afterwards.
   */
  default Optional<Supplier<Reader>> share() {
    return Optional.empty();
  }

  /** One thread's part in a shared scan. */
  @FunctionalInterface
  interface Reader {
    /** Fills a batch with at most so many further matches and returns it, or null at the end. */
    @Nullable Batch read(Batch output, int room);
  }
}
