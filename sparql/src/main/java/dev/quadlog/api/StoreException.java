package dev.quadlog.api;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import java.util.function.Supplier;

/**
 * A call has failed and changed nothing. The message names the cause and, where there is one, the
 * place.
 */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What is to blame. Later releases may add kinds. */
  public enum Kind {
    /** A text does not parse, and {@link #line} and {@link #column} say where. */
    SYNTAX,
    /** The request is unsupported, breaks a constraint, or names what does not exist. */
    INPUT,
    /** The time ran out, or the call was cancelled. */
    CANCELLED,
    /** The memory ran out. */
    MEMORY,
    /** The store is corrupt, or its disk is full or has failed. */
    STORE
  }

  private StoreException(QuadlogException cause) {
    super(cause.getMessage(), cause);
  }

  /** Runs internal code, and throws its failures as the API's. */
  static <T> T guard(Supplier<T> work) {
    try {
      return work.get();
    } catch (QuadlogException e) {
      throw new StoreException(e);
    } catch (StackOverflowError e) {
      throw new StoreException(
          new QuadlogException("the input is nested too deeply for the thread's stack", e));
    }
  }

  /** Returns what is to blame. */
  public Kind kind() {
    return switch (((QuadlogException) requireNonNull(getCause())).blame()) {
      case INPUT -> line() > 0 ? Kind.SYNTAX : Kind.INPUT;
      case CANCELLATION -> Kind.CANCELLED;
      case MEMORY -> Kind.MEMORY;
      case STORE -> Kind.STORE;
    };
  }

  /** Returns the line of the fault, from 1, or 0 if it has no place. */
  public long line() {
    return getCause() instanceof SyntaxException fault ? fault.line() : 0;
  }

  /** Returns the column of the fault, from 1, or 0 if it has no place. */
  public long column() {
    return getCause() instanceof SyntaxException fault ? fault.column() : 0;
  }
}
