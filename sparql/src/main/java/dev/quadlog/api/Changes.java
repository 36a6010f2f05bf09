package dev.quadlog.api;

/** How many loaded triples a change has really deleted and inserted. Derived ones do not count. */
public final class Changes {
  private final long deleted;
  private final long inserted;

  Changes(long deleted, long inserted) {
    this.deleted = deleted;
    this.inserted = inserted;
  }

  /** Returns the number of triples that went. */
  public long deleted() {
    return deleted;
  }

  /** Returns the number of triples that came. */
  public long inserted() {
    return inserted;
  }

  @Override
  public String toString() {
    return deleted + " deleted, " + inserted + " inserted";
  }
}
