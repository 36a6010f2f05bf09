package dev.quadlog.datalog.lower;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.optimise.Rewriter;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Terms;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** Turns a program whose output is triples into few rules that derive them, fit to be printed. */
public final class TripleRules {
  private static final Set<Rewrite> TIDYING =
      EnumSet.of(
          Rewrite.SIMPLIFY,
          Rewrite.PUSH_CONSTANTS,
          Rewrite.PUSH_PROJECTIONS,
          Rewrite.INLINE,
          Rewrite.PUSH_FILTERS);

  private TripleRules() {}

  public static Program of(Program query) {
    Program lowered = Lowering.apply(query, OptionalInt.empty());
    Set<Rewrite> withBags = EnumSet.of(Rewrite.REMOVE_TUPLE_IDS, TIDYING.toArray(Rewrite[]::new));
    Program tidy = optimise(lowered, withBags);
    // A bag cannot be written down, unless it has been inlined.
    if (tidy.definitions().values().stream().anyMatch(Definition::bag)) {
      tidy = optimise(lowered, TIDYING);
    }
    Names names = tidy.names();
    Map<PredicateName, PredicateName> renamed =
        new HashMap<>(Map.of(tidy.outputs().get(0).predicate(), Atom.TRIPLE));
    return tidy.renamePredicates(
            name ->
                renamed.computeIfAbsent(
                    name, old -> old instanceof MadeUp ? writable(old, names) : old))
        .withOutputs(List.of());
  }

  /** The predicate under a name that the parser accepts. */
  private static PredicateName writable(PredicateName predicate, Names names) {
    String text = predicate.text().replace('.', '_');
    return PredicateName.written(text.equals(predicate.text()) ? text : names.fresh(text));
  }

  private static Program optimise(Program program, Set<Rewrite> rewrites) {
    StoredFacts none =
        new StoredFacts(null, new Terms(null, new MemoryBudget(0)), false, atom -> List.of());
    return Rewriter.optimise(program, rewrites, none, new Cancellation());
  }
}
