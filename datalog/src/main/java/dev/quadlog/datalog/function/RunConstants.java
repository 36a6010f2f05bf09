package dev.quadlog.datalog.function;

import org.apache.jena.sparql.function.FunctionEnv;
import org.apache.jena.sparql.function.FunctionEnvBase;
import org.apache.jena.sparql.util.Context;
import org.jspecify.annotations.Nullable;

/**
 * What all threads of one run must agree on: the instant of {@code now()}, and the secret behind
 * random numbers and UUIDs. Each is made when it is first needed, as most runs need neither.
 */
final class RunConstants {
  private @Nullable Context clock;
  private @Nullable Chance chance;

  /** An environment for one thread, as Jena's functions may write to its context. */
  synchronized FunctionEnv newEnvironment() {
    if (clock == null) {
      clock = new Context();
      Context.setCurrentDateTime(clock);
    }
    return new FunctionEnvBase(clock.copy());
  }

  synchronized Chance chance() {
    if (chance == null) {
      chance = new Chance();
    }
    return chance;
  }
}
