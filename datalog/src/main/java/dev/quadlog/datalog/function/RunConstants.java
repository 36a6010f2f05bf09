package dev.quadlog.datalog.function;

import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.Moment;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What all threads of one run must agree on: the instant of {@code now()}, and the secret behind
 * random numbers and UUIDs. Each is made when it is first needed, as most runs need neither.
 */
final class RunConstants {
  private @Nullable Moment now;
  private @Nullable Chance chance;

  synchronized Moment now() {
    if (now == null) {
      now = new Moment(XsdType.DATE_TIME, BigDecimal.valueOf(System.currentTimeMillis(), 3), 0);
    }
    return now;
  }

  synchronized Chance chance() {
    if (chance == null) {
      chance = new Chance();
    }
    return chance;
  }
}
