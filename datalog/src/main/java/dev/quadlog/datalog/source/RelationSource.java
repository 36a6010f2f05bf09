package dev.quadlog.datalog.source;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.function.RangeFilter;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tuples of a stored relation that match a pattern. */
final class RelationSource implements FactSource {
  private static final double LOOKUP = 6;
  private static final double MERGED_LOOKUP = 2;
  private static final double BLOCK_FETCH = 60;
  private static final double ROWS_PER_BLOCK = 128;

  /** An estimate gives up after counting so many tuples. */
  private static final long COUNTED_TUPLES = 1 << 18;

  private final Atom atom;
  private final Relation relation;
  private final long[] pattern;
  private final Terms terms;
  private final Supplier<@Nullable Predicate<long[]>> hidden;
  private double rows = -1;

  /** The supplier gives a test for the tuples that do not count, or null if all do. */
  RelationSource(
      Atom atom,
      Relation relation,
      long[] pattern,
      Terms terms,
      Supplier<@Nullable Predicate<long[]>> hidden) {
    this.terms = terms;
    this.atom = atom;
    this.relation = relation;
    this.pattern = pattern;
    this.hidden = hidden;
  }

  boolean mayMatch() {
    return relation.mayMatch(pattern);
  }

  @Override
  public double rows() {
    rows = rows >= 0 ? rows : (double) relation.estimateMatches(pattern);
    return rows;
  }

  @Override
  public double distinct(int column) {
    return rows() == 0 ? 0 : (double) relation.maxDistinct(pattern, column);
  }

  @Override
  public double cost(List<Integer> known, double lookups) {
    return lookups * LOOKUP + Math.min(lookups, rows() / ROWS_PER_BLOCK + 1) * BLOCK_FETCH;
  }

  @Override
  public double cost(List<Integer> known, double lookups, boolean ascending) {
    double passes = ascending ? 1 : Math.ceil(lookups / Batch.MAX_ROWS);
    return lookups * (ascending ? MERGED_LOOKUP : LOOKUP)
        + Math.min(lookups, passes * (rows() / ROWS_PER_BLOCK + 1)) * BLOCK_FETCH;
  }

  @Override
  public boolean mayHold(int column, TermKind kind) {
    return relation.mayHold(pattern, column, kind.id(0), kind.lastId());
  }

  @Override
  public AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer) {
    return IndexChoice.choose(atom, relation.indexes(), free, wanted, answer);
  }

  @Override
  public Optional<AccessPath> sortedOn(Variable variable, List<Variable> wanted) {
    return IndexChoice.sortedOn(atom, relation.indexes(), variable, wanted);
  }

  @Override
  public Selectivity selectivity(Variable variable, List<Expression> conditions) {
    AccessPath path = sortedOn(variable, List.of(variable)).orElseThrow();
    RangeFilter filter =
        new RangeFilter(conditions, new ExpressionCompiler(terms.fork(1), new Cancellation()));
    IndexCursor cursor = relation.indexes().get(path.order()).cursor();
    long[] key = key(path);
    int prefix = path.prefix();
    long certain = 0;
    long possible = 0;
    for (cursor.seek(key, prefix); cursor.hasTuple() && cursor.startsWith(key, prefix); ) {
      RangeFilter.Range range = filter.around(cursor.get(prefix));
      key[prefix] = range.last();
      if (range.verdict() == RangeFilter.Verdict.NONE) {
        cursor.skip(key, prefix + 1);
        continue;
      }
      long count = cursor.pass(key, prefix + 1, COUNTED_TUPLES);
      certain += range.verdict() == RangeFilter.Verdict.ALL ? count : 0;
      possible += count;
      if (possible >= COUNTED_TUPLES) {
        return new Selectivity(Math.min(1, (double) certain / rows()), 1);
      }
    }
    double all = Math.max(1, Math.max(rows(), (double) possible));
    return new Selectivity((double) certain / all, (double) possible / all);
  }

  @Override
  public OptionalLong exactDistinct(int column) {
    Variable variable = (Variable) atom.argument(column);
    AccessPath path = sortedOn(variable, List.of(variable)).orElse(null);
    return path == null || hidden.get() != null || !mayMatch()
        ? OptionalLong.empty()
        : relation.indexes().get(path.order()).statistics().distinctAfter(key(path), path.prefix());
  }

  /** The pattern in the order of a path. */
  private long[] key(AccessPath path) {
    return path.columns().stream().mapToLong(column -> pattern[column]).toArray();
  }

  @Override
  public boolean canWeigh() {
    return true;
  }

  @Override
  public boolean skipsRepeats() {
    return true;
  }

  @Override
  public List<Matches> open(AccessPath path, Binding binding, Workers workers) {
    Predicate<long[]> test = hidden.get();
    boolean scans =
        test == null
            && IntStream.range(0, atom.arity())
                .allMatch(
                    i ->
                        binding.input(path.columns().get(i)) < 0
                            && binding.isKnown(path.columns().get(i)) == i < path.prefix());
    boolean skips =
        path.weighs()
            || !binding.guide().equals(ScanGuide.NONE)
            || (path.width() < atom.arity() && path.width() > path.prefix());
    return List.of(
        scans && skips
            ? new RangeScan(relation.indexes().get(path.order()), path, binding)
            : new RelationMatches(relation, path, binding, test));
  }
}
