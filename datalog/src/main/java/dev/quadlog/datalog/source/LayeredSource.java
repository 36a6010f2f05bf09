package dev.quadlog.datalog.source;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.term.TermKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The facts of a stored atom, which may lie in several relations and tables, and each in only one.
 * The relations have the same orders.
 */
final class LayeredSource implements FactSource {
  /** Sizes within this factor of each other, give or take a few rows, call for the same plan. */
  private static final double SIMILAR_FACTOR = 4;

  private static final double FEW_ROWS = 8;

  private final Atom atom;
  private final List<RelationSource> relations;
  private final List<TableSource> tables;
  private final List<FactSource> layers = new ArrayList<>();
  private final boolean steady;
  private final Consumer<Predicate<FactSources>> findings;

  /** The listener gets each answer that a plan may rest on, as a test of other sources. */
  LayeredSource(
      Atom atom,
      List<RelationSource> relations,
      List<TableSource> tables,
      boolean steady,
      Consumer<Predicate<FactSources>> findings) {
    this.atom = atom;
    this.relations = relations;
    this.tables = tables;
    this.steady = steady;
    this.findings = findings;
    layers.addAll(relations);
    layers.addAll(tables);
  }

  @Override
  public double rows() {
    double found = layers.stream().mapToDouble(FactSource::rows).sum();
    Atom same = atom;
    findings.accept(other -> isSimilar(found, other.of(same).rows()));
    return found;
  }

  private static boolean isSimilar(double rows, double others) {
    return Math.max(rows, others) <= SIMILAR_FACTOR * Math.min(rows, others) + FEW_ROWS;
  }

  @Override
  public double distinct(int column) {
    return layers.stream().mapToDouble(layer -> layer.distinct(column)).sum();
  }

  @Override
  public double cost(List<Integer> known, double lookups) {
    return greatest(lookups, layer -> layer.cost(known, lookups));
  }

  @Override
  public double cost(List<Integer> known, double lookups, boolean ascending) {
    return greatest(lookups, layer -> layer.cost(known, lookups, ascending));
  }

  private double greatest(double lookups, ToDoubleFunction<FactSource> costs) {
    double cost = lookups * TableSource.NEAR_LOOKUP;
    for (FactSource layer : layers) {
      cost = Math.max(cost, costs.applyAsDouble(layer));
    }
    return cost;
  }

  @Override
  public boolean isSteady() {
    return steady;
  }

  @Override
  public boolean mayHold(int column, TermKind kind) {
    boolean found = layers.stream().anyMatch(layer -> layer.mayHold(column, kind));
    Atom same = atom;
    findings.accept(other -> other.of(same).mayHold(column, kind) == found);
    return found;
  }

  @Override
  public AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer) {
    return relations.isEmpty()
        ? AccessPath.unordered(atom, free, wanted)
        : relations.get(0).access(free, wanted, answer);
  }

  @Override
  public Optional<AccessPath> sortedOn(Variable variable, List<Variable> wanted) {
    return relations.isEmpty() ? Optional.empty() : relations.get(0).sortedOn(variable, wanted);
  }

  @Override
  public Selectivity selectivity(Variable variable, List<Expression> conditions) {
    double all = Math.max(1, rows());
    double certain = 0;
    double possible = 0;
    for (FactSource layer : layers) {
      Selectivity own = layer.selectivity(variable, conditions);
      certain += own.certain() * layer.rows() / all;
      possible += own.possible() * layer.rows() / all;
    }
    return new Selectivity(certain, possible);
  }

  @Override
  public OptionalLong exactDistinct(int column) {
    List<RelationSource> matching = matching();
    return tables.isEmpty() && matching.size() == 1
        ? matching.get(0).exactDistinct(column)
        : OptionalLong.empty();
  }

  @Override
  public boolean canWeigh() {
    return true;
  }

  @Override
  public boolean skipsRepeats() {
    boolean found = steady && tables.isEmpty() && matching().size() <= 1;
    Atom same = atom;
    findings.accept(other -> !found || other.of(same).skipsRepeats());
    return found;
  }

  private List<RelationSource> matching() {
    return relations.size() == 1
        ? relations
        : relations.stream().filter(RelationSource::mayMatch).toList();
  }

  @Override
  public List<Matches> open(AccessPath path, Binding binding, Workers workers) {
    List<Matches> places = new ArrayList<>();
    matching().forEach(relation -> places.addAll(relation.open(path, binding, workers)));
    tables.forEach(table -> places.addAll(table.open(path, binding, workers)));
    return places;
  }
}
