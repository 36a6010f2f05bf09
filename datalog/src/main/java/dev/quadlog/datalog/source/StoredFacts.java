package dev.quadlog.datalog.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The facts behind the stored predicates: relations of the store, and tables in memory. The store
 * must not change while this is in use.
 */
public final class StoredFacts implements FactSources {
  /** Starts the name of each relation that holds a predicate. */
  public static final String RELATIONS = "predicate/";

  private static final int MAX_NAME = 100;

  private final @Nullable Snapshot snapshot;
  private final Terms terms;
  private final boolean inferred;
  private final Overlay overlay;
  private final Map<PredicateName, List<Relation>> relations;
  private Consumer<Predicate<FactSources>> findings = finding -> {};

  /** With {@code inferred}, the default graph has the triples that stored rules derive too. */
  public StoredFacts(@Nullable Snapshot snapshot, Terms terms, boolean inferred, Overlay overlay) {
    this(snapshot, terms, inferred, overlay, new ConcurrentHashMap<>());
  }

  private StoredFacts(
      @Nullable Snapshot snapshot,
      Terms terms,
      boolean inferred,
      Overlay overlay,
      Map<PredicateName, List<Relation>> relations) {
    this.snapshot = snapshot;
    this.terms = terms;
    this.inferred = inferred;
    this.overlay = overlay;
    this.relations = relations;
  }

  /**
   * Hands over each thing that a planner finds out about the relations, as a test of whether it
   * holds elsewhere.
   */
  public StoredFacts telling(Consumer<Predicate<FactSources>> listener) {
    findings = listener;
    return this;
  }

  public StoredFacts with(Overlay other) {
    return new StoredFacts(snapshot, terms, inferred, other, relations);
  }

  /** The catalog's name for a predicate. One that is too long for a key is replaced by its hash. */
  public static String relationName(PredicateName predicate, int arity) {
    String text = predicate instanceof PredicateName.Kept kept ? kept.relation() : predicate.text();
    String name =
        text.length() > MAX_NAME ? UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString() : text;
    return RELATIONS + name + "/" + arity;
  }

  /** All relations that belong to an atom's predicate. They have the same orders. */
  public List<Relation> relations(Atom atom) {
    return snapshot == null
        ? List.of()
        : relations.computeIfAbsent(atom.predicate(), unused -> open(atom, snapshot));
  }

  private List<Relation> open(Atom atom, Snapshot store) {
    PredicateName predicate = atom.predicate();
    if (predicate.equals(Atom.TRIPLE) && inferred) {
      return List.of(store.triples(), store.inferred());
    }
    if (atom.isStatement()) {
      return List.of(predicate.equals(Atom.QUAD) ? store.quads() : store.triples());
    }
    String name = relationName(predicate, atom.arity());
    return store.catalog().has(name) ? List.of(store.catalog().get(name)) : List.of();
  }

  @Override
  public synchronized FactSource of(Atom atom) {
    List<RelationSource> layers = new ArrayList<>(2);
    List<Relation> all = relations(atom);
    long[] pattern = all.isEmpty() ? new long[0] : pattern(atom);
    for (Relation relation : all) {
      boolean loaded = atom.isStatement() && layers.isEmpty();
      layers.add(
          new RelationSource(atom, relation, pattern, terms, () -> loaded ? null : hidden(atom)));
    }
    List<TableSource> tables = new ArrayList<>(0);
    tables(atom).forEach(table -> tables.add(new TableSource(atom, table)));
    return new LayeredSource(atom, layers, tables, isSteady(atom), findings);
  }

  private synchronized @Nullable Predicate<long[]> hidden(Atom atom) {
    return overlay.hidden(atom);
  }

  public List<Table> tables(Atom atom) {
    return overlay.tables(atom);
  }

  public boolean isSteady(Atom atom) {
    return overlay.isSteady(atom);
  }

  /** The ids of an atom's constants, and {@link Relation#ANY} for its variables. */
  public long[] pattern(Atom atom) {
    long[] pattern = new long[atom.arity()];
    Arrays.setAll(
        pattern,
        i -> atom.argument(i) instanceof Constant constant ? terms.id(constant) : Relation.ANY);
    return pattern;
  }

  /** False only if no match of the atom gives the variable a term of this kind. */
  public boolean mayHold(Atom atom, Variable variable, TermKind kind) {
    return of(atom).mayHold(atom.arguments().indexOf(variable), kind);
  }
}
