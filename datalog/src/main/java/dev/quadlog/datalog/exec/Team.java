package dev.quadlog.datalog.exec;

import org.jspecify.annotations.Nullable;

/** An executor for each lane of a job. Lane 0 is the owner's, and the others are made on demand. */
public final class Team {
  private final @Nullable Executor[] lanes;
  private final Executor owner;

  public Team(Executor owner) {
    this.owner = owner;
    lanes = new Executor[owner.workers.threads()];
    lanes[0] = owner;
  }

  /** Only the thread that has the lane may ask. */
  Executor lane(int number) {
    Executor executor = lanes[number];
    executor = executor != null ? executor : owner.fork();
    lanes[number] = executor;
    return executor;
  }
}
