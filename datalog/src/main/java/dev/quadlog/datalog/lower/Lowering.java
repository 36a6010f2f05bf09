package dev.quadlog.datalog.lower;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.analysis.Stratification;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Shape;
import dev.quadlog.datalog.optimise.Rewriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** The passes that bring a parsed program into the form that is planned, and check its meaning. */
public final class Lowering {
  private Lowering() {}

  /** For one run. With a {@code maxDepth}, a program that may not end is cut and not refused. */
  public static Program apply(Program program, OptionalInt maxDepth) {
    return FoldChase.apply(stratify(program, false), maxDepth, predicate -> true).program();
  }

  /**
   * For maintenance, which needs a predicate for every shape of triples. The outputs are what is to
   * be kept beside the triples.
   */
  public static FoldChase.Finite forStore(Program program, OptionalInt maxDepth) {
    return FoldChase.apply(stratify(program, true), maxDepth, predicate -> true);
  }

  /**
   * How deep the chase of some predicates must go if all others see only its named nulls; nothing
   * if no depth is enough.
   */
  public static Optional<Map<String, Integer>> depthsNeeded(
      Program program, Predicate<PredicateName> chased) {
    Program stratified = stratify(program, false);
    try {
      return Optional.of(FoldChase.apply(stratified, OptionalInt.empty(), chased).depths());
    } catch (QuadlogException refusal) {
      return Optional.empty();
    }
  }

  /** Gives the triples that a program derives predicates of their own. */
  public static Program split(Program program) {
    return SplitTriples.apply(ExpandViews.apply(program), false);
  }

  private static Program stratify(Program program, boolean everyShape) {
    Program split = SplitTriples.apply(ExpandViews.apply(program), everyShape);
    if (everyShape) {
      List<Output> kept = new ArrayList<>(split.outputs());
      kept.add(new Output(Shape.ALL.predicate(), Output.numbered(3)));
      split = split.withOutputs(kept);
    }
    Program settled = SettleMonotonic.apply(split);
    Stratification.check(settled);
    return Rewriter.prune(SeparateAggregates.apply(settled));
  }
}
