package dev.quadlog.storage.value;

/** An expression has no value for one solution. This is common and no fault, so it has no trace. */
public final class ValueError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ValueError() {
    super(null, null, false, false);
  }

  /** Throws unless a condition holds. */
  public static void require(boolean condition) {
    if (!condition) {
      throw new ValueError();
    }
  }
}
