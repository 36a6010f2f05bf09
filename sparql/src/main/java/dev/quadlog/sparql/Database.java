package dev.quadlog.sparql;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.StoredRules;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.maintain.Maintenance;
import dev.quadlog.datalog.proof.Proof;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Backups;
import dev.quadlog.storage.Compaction;
import dev.quadlog.storage.Format;
import dev.quadlog.storage.Integrity;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.load.BulkLoader;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.relation.Relation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** An open store. Threads may share it; each call reads one snapshot, or is one transaction. */
public final class Database implements AutoCloseable {
  private final Store store;
  private final StoredRules rules;

  /** The state that all calls see, if this came from {@link #begin} or {@link #snapshot}. */
  private final @Nullable Snapshot open;

  /** What a change gave, and what its user should know. */
  public record Outcome<T>(T result, List<String> warnings) {}

  private Database(Store store) {
    this(store, new StoredRules(), null);
  }

  private Database(Store store, StoredRules rules, @Nullable Snapshot open) {
    this.store = store;
    this.rules = rules;
    this.open = open;
  }

  /**
   * The store within one write transaction, for this thread. Closing it without a {@link #commit}
   * undoes its changes, and must follow any change that has failed.
   */
  public Database begin(Cancellation cancellation) {
    return new Database(store, rules, store.write(cancellation));
  }

  /** The store as of its last commit, for one thread at a time. */
  public Database snapshot() {
    return new Database(store, rules, store.read());
  }

  public void commit() {
    transaction().commit();
  }

  private Transaction transaction() {
    return (Transaction) requireNonNull(open);
  }

  /** Opens a store that exists. */
  public static Database open(Path directory) {
    return new Database(Store.open(directory));
  }

  /** Opens a store, which is made empty if there is none. */
  public static Database openOrCreate(Path directory) {
    Store store = Store.openOrCreate(directory);
    try {
      store.complete();
      return new Database(store);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /**
   * Makes one change to a store, which is created if need be, and not left behind if that fails.
   */
  public static <T> T create(Path directory, Function<Database, T> change) {
    boolean existed = Files.exists(directory);
    boolean changed = false;
    try (Database database = new Database(Store.openOrCreate(directory))) {
      try {
        T result = change.apply(database);
        changed = true;
        return result;
      } finally {
        if (!changed) {
          database.store.removeIfBlank();
        }
      }
    } finally {
      if (!changed && !existed) {
        // This fails, as it should, if another process has put something there meanwhile.
        directory.toFile().delete();
      }
    }
  }

  /** Loads all inputs or none into a store, which is created if need be. */
  public static BulkLoader.Result load(
      Path directory, List<RdfInput> inputs, LoadListener listener, Cancellation cancellation) {
    return create(
        directory, database -> database.load(inputs, listener, Settings.of(cancellation)));
  }

  public BulkLoader.Result load(List<RdfInput> inputs, LoadListener listener, Settings settings) {
    Outcome<BulkLoader.Result> outcome =
        change(
            settings,
            (transaction, unused) ->
                new BulkLoader(store, listener, settings.cancellation()).load(inputs, transaction));
    outcome.warnings().forEach(listener::warning);
    return outcome.result();
  }

  /** Applies a request in one transaction. */
  public Outcome<Edit.Counts> update(PreparedUpdate update, Settings settings) {
    return change(
        settings,
        (transaction, maintenance) ->
            update.apply(store, transaction, rules, maintenance, settings));
  }

  /**
   * Stores rules and what they derive. The result says whether they replace others of their name.
   */
  public Outcome<Boolean> addRules(RuleSet set, Settings settings) {
    return change(settings, (transaction, maintenance) -> maintenance.add(set));
  }

  /** Removes rules, and what only they derive. */
  public Outcome<RuleSet> removeRules(String name, Settings settings) {
    return change(settings, (transaction, maintenance) -> maintenance.remove(name));
  }

  private <T> Outcome<T> change(Settings settings, BiFunction<Transaction, Maintenance, T> change) {
    try (Transaction own = open == null ? store.write(settings.cancellation()) : null) {
      Transaction transaction = own != null ? own : transaction();
      Maintenance maintenance = rules.maintain(transaction, settings);
      Outcome<T> outcome =
          new Outcome<>(change.apply(transaction, maintenance), maintenance.finish());
      settings.cancellation().beginCommit();
      if (own != null) {
        own.commit();
      }
      return outcome;
    } finally {
      settings.scratch().clear();
    }
  }

  public List<RuleSet> ruleSets() {
    return read(RuleSet::all);
  }

  /** The arities of the stored rules' predicates. */
  public Map<PredicateName, Integer> predicates() {
    return read(RuleState::of).predicates();
  }

  /** What a reader of derived facts should be warned of. */
  public List<String> warnings() {
    return read(RuleState::of).cut() ? List.of(FoldChase.CUT_WARNING) : List.of();
  }

  /** Runs a program. The evaluation is good until {@code reader} returns. */
  public void evaluate(Script script, Settings settings, Consumer<Evaluation> reader) {
    run(settings, snapshot -> reader.accept(rules.evaluate(script, snapshot, settings)));
  }

  /** Starts a program on the state of {@link #begin} or {@link #snapshot}. */
  public Evaluation evaluate(Script script, Settings settings) {
    return rules.evaluate(script, requireNonNull(open), settings);
  }

  /** Answers a query. The rows are good until {@code reader} returns. */
  public void query(PreparedQuery query, Settings settings, Consumer<Rows> reader) {
    run(settings, snapshot -> reader.accept(rules.query(query.program(), snapshot, settings)));
  }

  /** Starts a query on the state of {@link #begin} or {@link #snapshot}. */
  public Rows query(PreparedQuery query, Settings settings) {
    return rules.query(query.program(), requireNonNull(open), settings);
  }

  public Proof why(SourceText fact, Settings settings) {
    return why(fact, Map.of(), settings);
  }

  /**
   * The fact may use the prefixes of the loaded files, over them those of the rules, and over all
   * the given ones.
   */
  public Proof why(SourceText fact, Map<String, String> prefixes, Settings settings) {
    return read(snapshot -> rules.why(fact, prefixes, snapshot, settings));
  }

  /**
   * Hands over every loaded statement and, if {@code inferred}, every derived one. The graph of
   * those in the default graph is null.
   */
  public void dump(Consumer<Quad> sink, boolean inferred, Cancellation cancellation) {
    try (Snapshot snapshot = store.read()) {
      Terms terms = new Terms(snapshot.dictionary(), new MemoryBudget(MemoryBudget.defaultLimit()));
      List<Relation> relations = List.of(snapshot.triples(), snapshot.quads(), snapshot.inferred());
      for (Relation relation : relations.subList(0, inferred ? 3 : 2)) {
        relation.scan(
            relation.everything(),
            ids -> {
              cancellation.check();
              Node graph = ids.length > 3 ? terms.node(ids[3]) : null;
              sink.accept(
                  Quad.create(graph, terms.node(ids[0]), terms.node(ids[1]), terms.node(ids[2])));
            });
      }
    }
  }

  /** Throws unless this process may change the store, as it was last read. */
  public void checkWritable() {
    if (!store.isWritable()) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE,
          "cannot change the store " + store.directory() + ": it is read-only",
          null);
    }
  }

  /** Whether writers in other processes know of this one's readers. */
  public boolean isLocked() {
    return store.isLocked();
  }

  public Statistics statistics() {
    return read(snapshot -> Statistics.of(snapshot, store.sizeOnDisk()));
  }

  /** The prefixes of the loaded files. */
  public Map<String, String> prefixes() {
    return read(Prefixes::of);
  }

  public void backup(Path file, Cancellation cancellation) {
    Backups.write(store, file, cancellation);
  }

  public void backup(OutputStream out, Cancellation cancellation) throws IOException {
    Backups.write(store, out, cancellation);
  }

  /**
   * Throws unless the store is sound and, if {@code derived}, has just the facts that its rules
   * give.
   */
  public Integrity.Report check(boolean derived, Settings settings) {
    Integrity.Report report = store.check(settings.cancellation());
    read(snapshot -> List.of(RuleSet.all(snapshot), Prefixes.of(snapshot)));
    if (derived) {
      try (Transaction neverCommitted = store.write(settings.cancellation())) {
        rules.maintain(neverCommitted, settings).verify();
      }
    }
    return report;
  }

  /** A store of an older format is migrated, which compacts it too. */
  public void compact(Cancellation cancellation) {
    if (read(Snapshot::format) == Format.VERSION) {
      Compaction.run(store, cancellation);
    } else {
      change(Settings.of(cancellation), (transaction, maintenance) -> transaction);
    }
  }

  private void run(Settings settings, Consumer<Snapshot> reader) {
    try {
      read(
          snapshot -> {
            reader.accept(snapshot);
            return snapshot;
          });
    } finally {
      settings.scratch().clear();
    }
  }

  private <T> T read(Function<Snapshot, T> reader) {
    if (open != null) {
      return reader.apply(open);
    }
    try (Snapshot snapshot = store.read()) {
      return reader.apply(snapshot);
    }
  }

  @Override
  public void close() {
    if (open != null) {
      open.close();
    } else {
      store.close();
    }
  }
}
