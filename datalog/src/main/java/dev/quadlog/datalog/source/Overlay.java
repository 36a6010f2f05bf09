package dev.quadlog.datalog.source;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.table.Table;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Facts in memory that stored predicates have beside, or instead of, those in the store. */
public interface Overlay {
  /** The tables with further facts that an atom may match. No fact is in two places. */
  List<Table> tables(Atom atom);

  /** Which of the store's derived facts an atom must pass over; null if none. */
  default @Nullable Predicate<long[]> hidden(Atom atom) {
    return null;
  }

  /** Whether the facts of an atom stay as they are while its plan is in use. */
  default boolean isSteady(Atom atom) {
    return true;
  }
}
