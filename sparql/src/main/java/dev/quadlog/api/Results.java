package dev.quadlog.api;

import dev.quadlog.datalog.Rows;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a query, computed as it is read from one state of the store. A SELECT has a row for
 * each solution, a CONSTRUCT or a DESCRIBE one for each triple, and an ASK one row if the answer is
 * yes.
 *
 * <p>It holds that state until its last row is read or it is closed. Any thread may close it, which
 * cancels the query.
 */
public final class Results implements AutoCloseable {
  /** Guards the snapshot, which other results may share. */
  private final Object lock;

  private final Rows rows;
  private final Calls.Call call;
  private final Consumer<Results> onEnd;
  private @Nullable Deque<@Nullable Node[]> detached;
  private @Nullable Node @Nullable [] detachedRow;
  private @Nullable RuntimeException failure;
  private boolean onRow;
  private volatile boolean released;
  private volatile boolean reading;
  private volatile boolean closed;

  Results(Object lock, Rows rows, Calls.Call call, Consumer<Results> onEnd) {
    this.lock = lock;
    this.rows = rows;
    this.call = call;
    this.onEnd = onEnd;
  }

  /**
   * Returns the names of the columns. Those of a triple are {@code subject}, {@code predicate} and
   * {@code object}.
   */
  public List<String> variables() {
    return rows.columns();
  }

  /** Moves to the next row, at first the first, and returns whether there is one. */
  public boolean next() {
    synchronized (lock) {
      checkUsable();
      onRow = false;
      if (detached != null) {
        detachedRow = detached.poll();
        onRow = detachedRow != null;
      } else if (!released) {
        onRow = compute(rows::next);
        if (!onRow) {
          release();
        }
      }
      return onRow;
    }
  }

  /** Returns a term of the current row, or null if the variable is unbound. */
  public @Nullable Node get(String variable) {
    int column = variables().indexOf(variable);
    if (column < 0) {
      throw new IllegalArgumentException(
          "there is no variable ?" + variable + " among " + variables());
    }
    return get(column);
  }

  /** Returns the term in a column of the current row, from 0, or null if it is unbound. */
  public @Nullable Node get(int column) {
    Objects.checkIndex(column, variables().size());
    synchronized (lock) {
      checkUsable();
      if (!onRow) {
        throw new IllegalStateException("there is no current row");
      }
      return detachedRow != null
          ? detachedRow[column]
          : StoreException.guard(() -> rows.get(column));
    }
  }

  /**
   * Returns the remaining rows, each with its bound variables. Closing the stream closes these
   * results.
   */
  public Stream<Map<String, Node>> stream() {
    return Stream.generate(this::next)
        .takeWhile(more -> more)
        .map(unused -> solution())
        .onClose(this::close);
  }

  private Map<String, Node> solution() {
    Map<String, Node> solution = new LinkedHashMap<>();
    for (int column = 0; column < variables().size(); column++) {
      Node term = get(column);
      if (term != null) {
        solution.put(variables().get(column), term);
      }
    }
    return solution;
  }

  /** Reads the rest into memory, so that the state can change underneath. */
  void detach() {
    synchronized (lock) {
      try {
        detachedRow = onRow ? compute(this::copyRow) : null;
        Deque<@Nullable Node[]> rest = new ArrayDeque<>();
        while (compute(rows::next)) {
          rest.add(compute(this::copyRow));
        }
        detached = rest;
        release();
      } catch (StoreException e) {
        failure = e;
      }
    }
  }

  private @Nullable Node[] copyRow() {
    return IntStream.range(0, variables().size()).mapToObj(rows::get).toArray(Node[]::new);
  }

  /** Hands over all rows at once, which spares the lock for each. */
  void drain(Consumer<Rows> reader) {
    synchronized (lock) {
      checkUsable();
      compute(
          () -> {
            reader.accept(rows);
            return rows;
          });
      release();
    }
  }

  /** A query that has failed keeps failing, so that it never seems to have ended. */
  private <T> T compute(Supplier<T> work) {
    reading = true;
    try {
      return StoreException.guard(work);
    } catch (RuntimeException | Error e) {
      failure =
          e instanceof RuntimeException known
              ? known
              : new IllegalStateException("the query has failed", e);
      release();
      throw e;
    } finally {
      reading = false;
    }
  }

  private void checkUsable() {
    if (closed) {
      throw new IllegalStateException("the results are closed");
    } else if (failure != null) {
      throw failure;
    }
  }

  private void release() {
    if (!released) {
      released = true;
      call.close();
      StoreException.guard(
          () -> {
            onEnd.accept(this);
            return this;
          });
    }
  }

  @Override
  public void close() {
    closed = true;
    if (reading) {
      call.settings.cancellation().cancel("the results were closed");
    }
    synchronized (lock) {
      release();
    }
  }
}
