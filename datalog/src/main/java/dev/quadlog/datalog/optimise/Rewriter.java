package dev.quadlog.datalog.optimise;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.source.StoredFacts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** The order of the passes that optimise a program, once it is through {@link Lowering}. */
public final class Rewriter {
  /** Passes open chances for each other, but few after this many rounds. */
  private static final int MAX_ROUNDS = 6;

  /**
   * A program of more rules gets one round, since another would cost more than it tends to save.
   */
  private static final int MANY_RULES = 2000;

  private final Set<Rewrite> enabled;
  private final StoredFacts facts;
  private final Cancellation cancellation;
  private Program program;

  private Rewriter(
      Program program, Set<Rewrite> enabled, StoredFacts facts, Cancellation cancellation) {
    this.program = program;
    this.enabled = enabled;
    this.facts = facts;
    this.cancellation = cancellation;
  }

  public static Program optimise(
      Program lowered, Set<Rewrite> enabled, StoredFacts facts, Cancellation cancellation) {
    return new Rewriter(lowered, enabled, facts, cancellation).optimise();
  }

  private Program optimise() {
    run(Rewrite.FOLD_OUTER_JOINS, FoldOuterJoins::apply);
    run(Rewrite.REMOVE_GUARDS, RemoveGuards::apply);
    run(Rewrite.REMOVE_TUPLE_IDS, RemoveTupleIds::apply);
    pushDown();
    if (run(Rewrite.SPLIT_COMPATIBILITY, SplitCompatibility::apply)) {
      pushDown();
    }
    run(Rewrite.JOIN_ON_VALUES, p -> JoinOnValues.apply(p, facts));
    run(Rewrite.FACTORISE_COUNTS, FactoriseCounts::apply);
    run(Rewrite.ISOLATE_EXISTENTIALS, IsolateExistentials::apply);
    return program;
  }

  private void pushDown() {
    boolean changed = true;
    int rounds =
        program.rules().filter(rule -> !rule.isFact()).count() > MANY_RULES ? 1 : MAX_ROUNDS;
    for (int round = 0; changed && round < rounds; round++) {
      changed = run(Rewrite.SIMPLIFY, Simplify::apply);
      changed |= run(Rewrite.PUSH_CONSTANTS, PushConstants::apply);
      changed |= run(Rewrite.PUSH_PROJECTIONS, PushProjections::apply);
      changed |= run(Rewrite.REDUCE_TO_DOMAINS, ReduceToDomains::apply);
      changed |= run(Rewrite.INLINE, Inline::apply);
      changed |= run(Rewrite.PUSH_FILTERS, PushFilters::apply);
      changed |= run(Rewrite.PUSH_JOINS_INTO_GROUPS, PushJoinsIntoGroups::apply);
      changed |= run(Rewrite.EQUALITY_TO_JOIN, p -> EqualityToJoin.apply(p, facts));
      changed |= run(Rewrite.NEGATE_UNMATCHED, NegateUnmatched::apply);
      changed |= run(Rewrite.JOIN_MATCHED, JoinMatched::apply);
    }
  }

  /** Says whether the pass changed anything. */
  private boolean run(Rewrite name, UnaryOperator<Program> pass) {
    cancellation.check();
    Program rewritten = enabled.contains(name) ? pass.apply(program) : program;
    if (!enabled.contains(name) || rewritten.equals(program)) {
      return false;
    }
    program = prune(rewritten);
    return true;
  }

  /** Keeps what the outputs need, bottom-up. */
  public static Program prune(Program program) {
    Map<PredicateName, Definition> needed = new LinkedHashMap<>();
    for (PredicateName predicate : new Dependencies(program).bottomUp()) {
      if (program.definitions().containsKey(predicate)) {
        needed.put(predicate, program.definition(predicate));
      }
    }
    return new Program(needed, program.outputs(), program.prefixes());
  }
}
