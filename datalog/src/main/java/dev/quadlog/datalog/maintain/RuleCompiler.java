package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Resources;
import dev.quadlog.datalog.ruleset.RuleBase;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.storage.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a store's rules, and keeps the result for as long as they stay. Threads may share it.
 */
public final class RuleCompiler {
  private volatile @Nullable Compiled last;

  public Compiled of(Snapshot snapshot, RuleState state, Resources resources) {
    Compiled known = last;
    if (known == null || !known.fingerprint.equals(state.fingerprint())) {
      known =
          new Compiled(
              new RuleBase(RuleSet.all(snapshot)),
              snapshot,
              new MemoryBudget(resources.memoryLimit()));
      last = known;
    }
    return known;
  }

  void remember(Compiled program) {
    last = program;
  }
}
