package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermBatch;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/** Changes a store by the rows of a program. */
public final class Edit {
  private static final int GRAPH = 3;

  /** What a statement takes while its chunk is written: its columns, their sorts and new terms. */
  private static final int BYTES_PER_STATEMENT = 256;

  private static final int LEAST_CHUNK = 1024;

  private final Transaction transaction;
  private final Evaluation evaluation;
  private final Terms terms;
  private final MemoryBudget budget;
  private final Cancellation cancellation;
  private final long firstUnusedBlank;

  /**
   * The terms that the program made up, and in the same row of the second table their stored ids.
   */
  private final Table madeUp;

  private final Table stored;

  /** How many statements really went, and how many really came. */
  public record Counts(long deleted, long inserted) {
    public static final Counts NONE = new Counts(0, 0);

    public Counts plus(Counts other) {
      return new Counts(deleted + other.deleted, inserted + other.inserted);
    }
  }

  private Edit(Evaluation evaluation, Transaction transaction, Cancellation cancellation) {
    this.transaction = transaction;
    this.evaluation = evaluation;
    terms = evaluation.terms;
    budget = evaluation.budget;
    this.cancellation = cancellation;
    madeUp = new Table(1, budget);
    stored = new Table(1, budget);
    firstUnusedBlank = transaction.dictionary().nextBlankNode();
  }

  /**
   * Computes the program's two outputs, then deletes the first and inserts the second. Their rows
   * are subject, predicate, object and graph. A labelled null becomes a new blank node.
   */
  public static Counts apply(
      Evaluation evaluation, Transaction transaction, Cancellation cancellation) {
    return new Edit(evaluation, transaction, cancellation).apply();
  }

  private Counts apply() {
    Table deletions = collect(evaluation.outputs().get(0));
    Table insertions = collect(evaluation.outputs().get(1));
    long before = transaction.statements();
    forEachChunk(deletions, chunk -> change(chunk, id -> id, Relation::deleteAll));
    deletions.release();
    long between = transaction.statements();
    forEachChunk(
        insertions,
        chunk -> {
          storeTexts(chunk);
          change(chunk, this::storedId, Relation::insertAll);
        });
    return new Counts(before - between, transaction.statements() - between);
  }

  private Table collect(Output output) {
    Table table = new Table(GRAPH + 1, budget);
    Rows rows = evaluation.rows(output);
    long[] statement = new long[table.arity()];
    while (rows.next()) {
      Arrays.setAll(statement, rows::id);
      table.append(statement);
    }
    return table;
  }

  /**
   * The statements may lie on disk, so they are written as many at a time as the heap has room for.
   */
  private void forEachChunk(Table statements, Consumer<Batch> action) {
    long fitting = Math.max(LEAST_CHUNK, budget.limit() / 4 / BYTES_PER_STATEMENT);
    int rows = (int) Math.min(statements.size(), fitting);
    budget.charge((long) rows * BYTES_PER_STATEMENT);
    Batch chunk = new Batch(statements.arity());
    for (int from = 0; from < statements.size(); from += rows) {
      action.accept(statements.read(from, Math.min(statements.size(), from + rows), chunk));
    }
    budget.release((long) rows * BYTES_PER_STATEMENT);
  }

  private long storedBefore(long id) {
    int row = madeUp.rowOf(new long[] {id});
    return row < 0 ? TermIds.NONE : stored.get(row, 0);
  }

  private void remember(long id, long storedId) {
    madeUp.intern(new long[] {id});
    stored.append(new long[] {storedId});
  }

  /** Adds the new IRIs and literals in one pass through the dictionary. */
  private void storeTexts(Batch statements) {
    LongSet fresh = new LongLinkedOpenHashSet();
    for (int row = 0; row < statements.size(); row++) {
      for (int column = 0; column < statements.width(); column++) {
        long id = statements.column(column)[row];
        if (Terms.isLocal(id)
            && TermKind.of(id).hasText()
            && TermKind.of(id) != TermKind.TRIPLE
            && storedBefore(id) == TermIds.NONE) {
          fresh.add(id);
        }
      }
    }
    long[] locals = fresh.toLongArray();
    long[] ids =
        transaction
            .dictionary()
            .addAll(TermBatch.of(Arrays.stream(locals).mapToObj(terms::text).toList()));
    IntStream.range(0, ids.length).forEach(i -> remember(locals[i], ids[i]));
  }

  private long storedId(long id) {
    if (!Terms.isLocal(id) && TermKind.of(id) != TermKind.LABELLED_NULL) {
      if (TermKind.of(id) == TermKind.BLANK && id >= firstUnusedBlank) {
        throw new QuadlogException("the blank node " + terms.node(id) + " is not from the store");
      }
      return id;
    }
    if (storedBefore(id) == TermIds.NONE) {
      TermDictionary dictionary = transaction.dictionary();
      remember(
          id,
          switch (TermKind.of(id)) {
            case BLANK, LABELLED_NULL -> dictionary.newBlankNodes(1);
            case TRIPLE -> dictionary.add(terms.text(id).mapIds(this::storedId));
            default -> dictionary.add(terms.text(id));
          });
    }
    return storedBefore(id);
  }

  private interface Change {
    void apply(Relation relation, long[][] columns, int size, Executor helper);
  }

  private void change(Batch statements, LongUnaryOperator ids, Change change) {
    int size = statements.size();

    long[][] columns = new long[statements.width()][size];
    for (Relation relation : List.of(transaction.triples(), transaction.quads())) {
      int arity = relation.arity();
      int count = 0;
      for (int row = 0; row < size; row++) {
        cancellation.check();
        if ((statements.column(GRAPH)[row] == TermIds.DEFAULT_GRAPH) == (arity == GRAPH)) {
          for (int column = 0; column < arity; column++) {
            columns[column][count] = ids.applyAsLong(statements.column(column)[row]);
          }
          count++;
        }
      }
      if (count > 0) {
        change.apply(relation, Arrays.copyOf(columns, arity), count, evaluation.workers()::execute);
      }
    }
  }
}
