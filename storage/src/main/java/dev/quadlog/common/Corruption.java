package dev.quadlog.common;

/** A store is not as Quadlog wrote it. */
public final class Corruption extends QuadlogException {
  private static final long serialVersionUID = 1L;

  private final String fault;

  public Corruption(String fault) {
    super(Blame.STORE, "the store is corrupt: " + fault + "; restore it from a backup", null);
    this.fault = fault;
  }

  public String fault() {
    return fault;
  }
}
