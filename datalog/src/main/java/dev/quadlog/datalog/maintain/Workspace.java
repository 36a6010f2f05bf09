package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Resources;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Measurements;
import dev.quadlog.datalog.exec.Run;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.Overlay;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Relation;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The changes of one pass over the strata, and the store as seen through them. */
final class Workspace {
  final Transaction transaction;
  final Parts parts;
  final Cancellation cancellation;
  final Terms terms;
  final Owners owners;
  final MemoryBudget budget;
  final Workers workers;
  private final ExpressionCompiler expressions;
  private final Measurements measurements = new Measurements();
  private final MemoryBudget changeBudget;
  private final long crowded;
  private final Map<Part, Delta> deltas = new LinkedHashMap<>();

  /** The store as it was before the change, or with more facts than that. */
  final StoredFacts before;

  Workspace(Transaction transaction, Parts parts, Resources resources) {
    this.transaction = transaction;
    this.parts = parts;
    workers = resources.workers();
    cancellation = workers.cancellation();
    budget = new MemoryBudget(resources.memoryLimit());
    changeBudget = budget.portion();
    crowded = resources.memoryLimit() / 3;
    terms = Terms.storing(transaction.dictionary(), budget);
    expressions = new ExpressionCompiler(terms, cancellation);
    owners = new Owners(parts, terms.fork(workers.threads()));
    before =
        new StoredFacts(
            transaction,
            terms,
            true,
            atom -> changes(atom).map(d -> d.loadedOut).filter(t -> t.size() > 0).toList());
  }

  /** An executor for one view of the store, whose tables are charged to an account. */
  Executor executor(StoredFacts facts, Supplier<Planner> planner, MemoryBudget account) {
    return new Executor(
        new Run(facts, planner, account, workers, measurements), terms, expressions);
  }

  Delta delta(Part part) {
    return deltas.computeIfAbsent(part, unused -> new Delta(part.arity, changeBudget));
  }

  /** Whether the changes should be written, to leave room for more. */
  boolean isCrowded() {
    return changeBudget.used() > crowded;
  }

  /** Forgets the changes of a part that was written. */
  void drop(Part part) {
    requireNonNull(deltas.remove(part)).release();
  }

  /** The parts that may have changed. */
  Map<Part, Delta> deltas() {
    return deltas;
  }

  /** Hands over each trigger of a stratum whose part lies below it and has changed. */
  void forEachTrigger(Stratum stratum, BiConsumer<Stratum.Trigger, Delta> action) {
    stratum.triggers.forEach(
        (part, triggers) -> {
          Delta delta = deltas.get(part);
          if (delta != null && !stratum.has(part)) {
            triggers.forEach(trigger -> action.accept(trigger, delta));
          }
        });
  }

  private Stream<Delta> changes(Atom atom) {
    return parts.readBy(atom).stream().map(deltas::get).filter(Objects::nonNull);
  }

  /** The store as it is by now, while a stratum is at work. */
  StoredFacts now(Stratum stratum) {
    return before.with(
        new Overlay() {
          @Override
          public List<Table> tables(Atom atom) {
            if (atom.predicate().equals(Atom.LOADED)) {
              return List.of();
            }
            return parts.readBy(atom).stream()
                .filter(
                    part ->
                        stratum.has(part)
                            || (deltas.containsKey(part) && delta(part).fresh.size() > 0))
                .map(part -> delta(part).fresh)
                .toList();
          }

          @Override
          public @Nullable Predicate<long[]> hidden(Atom atom) {
            if (changes(atom).allMatch(delta -> delta.gone.size() == 0)) {
              return null;
            }
            List<Part> read = parts.readBy(atom);
            if (read.size() == 1) {
              return delta(read.get(0)).gone::contains;
            }
            return triple -> {
              Delta delta = deltas.get(owners.of(triple));
              return delta != null && delta.gone.contains(triple);
            };
          }

          @Override
          public boolean isSteady(Atom atom) {
            return parts.readBy(atom).stream().noneMatch(stratum::has);
          }
        });
  }

  /** The relation with a part's derived facts, as they were. */
  Relation derived(Part part) {
    List<Relation> relations = before.relations(part.atom());
    return relations.get(relations.size() - 1);
  }

  /** Takes in what has happened to the loaded data. */
  void take(Journal journal) {
    Part quads = parts.named(Atom.QUAD).orElseThrow();
    take(journal.quads, 4, quad -> quads, quad -> false);
    Table wasDerived = new Table(3, budget);
    Predicate<long[]> derived =
        transaction.inferred().membership(transaction.inferred().everything());
    take(journal.triples, 3, owners::of, triple -> derived.test(triple) && wasDerived.add(triple));
    delete(List.of(wasDerived), transaction.inferred());
  }

  private void take(
      Journal.Changes changes, int arity, Function<long[], Part> owner, Predicate<long[]> known) {
    Table inserted = table(changes.inserted, arity);
    Table deleted = table(changes.deleted, arity);
    deleted.forEach(
        tuple -> {
          if (!inserted.contains(tuple)) {
            Delta delta = delta(owner.apply(tuple));
            delta.loadedOut.add(tuple);
            delta.gone.add(tuple);
          }
        });
    inserted.forEach(
        tuple -> {
          Delta delta = delta(owner.apply(tuple));
          if (!deleted.contains(tuple) && !known.test(tuple)) {
            delta.loadedIn.add(tuple);
          }
        });
    inserted.release();
    deleted.release();
  }

  private Table table(LongArrayList tuples, int arity) {
    Table table = new Table(arity, budget);
    long[] tuple = new long[arity];
    for (int start = 0; start < tuples.size(); start += arity) {
      tuples.getElements(start, tuple, 0, arity);
      table.add(tuple);
    }
    return table;
  }

  /** Writes the changes of some parts, whose strata must be done. */
  void write(Collection<Part> done) {
    terms.flush();
    Map<Relation, List<Delta>> byRelation = new LinkedHashMap<>();
    done.stream()
        .filter(part -> part.stratum != null)
        .forEach(
            part ->
                byRelation
                    .computeIfAbsent(derived(part), unused -> new ArrayList<>())
                    .add(delta(part)));
    byRelation.forEach(
        (relation, changes) -> {
          delete(changes.stream().map(Delta::went).toList(), relation);
          insert(
              changes.stream().map(d -> d.loadedOut.size() == 0 ? d.derived() : d.fresh).toList(),
              relation);
        });
  }

  private void insert(List<Table> tables, Relation relation) {
    cancellation.check();
    Table.withColumns(
        tables, budget, (columns, size) -> relation.insertAll(columns, size, workers::execute));
  }

  private void delete(List<Table> tables, Relation relation) {
    cancellation.check();
    Table.withColumns(
        tables, budget, (columns, size) -> relation.deleteAll(columns, size, workers::execute));
  }
}
