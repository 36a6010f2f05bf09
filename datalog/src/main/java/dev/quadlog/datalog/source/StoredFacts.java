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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The facts behind the stored predicates: relations of the store, and tables in memory. The store
 * must not change while this is in use.
 */
public final class StoredFacts {
  /** Starts the name of each relation that holds a predicate. */
  public static final String RELATIONS = "predicate/";

  private static final int MAX_NAME = 100;

  /** Sizes within this factor of each other, give or take a few rows, call for the same plan. */
  private static final double SIMILAR_FACTOR = 4;

  private static final double FEW_ROWS = 8;

  /**
   * A relation with some of a predicate's facts.
   *
   * @param hidden which of its tuples do not count; null if all do
   */
  public record Layer(Relation relation, @Nullable Predicate<long[]> hidden) {}

  private final @Nullable Snapshot snapshot;
  private final Terms terms;
  private final boolean inferred;
  private final Overlay overlay;
  private final Map<PredicateName, List<Relation>> relations;
  private Consumer<Predicate<StoredFacts>> findings = finding -> {};

  /** With {@code inferred}, the default graph has the triples that stored rules derive too. */
  public StoredFacts(@Nullable Snapshot snapshot, Terms terms, boolean inferred, Overlay overlay) {
    this(snapshot, terms, inferred, overlay, new HashMap<>());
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
  public StoredFacts telling(Consumer<Predicate<StoredFacts>> listener) {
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

  /** The relations in which an atom may have matches. */
  public List<Layer> layers(Atom atom) {
    List<Relation> all = relations(atom);
    List<Layer> layers = new ArrayList<>(all.size());
    for (Relation relation : all) {
      if (all.size() == 1 || relation.mayMatch(pattern(atom))) {
        boolean loaded = atom.isStatement() && relation.equals(all.get(0));
        layers.add(new Layer(relation, loaded ? null : overlay.hidden(atom)));
      }
    }
    return layers;
  }

  public List<Table> tables(Atom atom) {
    return overlay.tables(atom);
  }

  public boolean isSteady(Atom atom) {
    return overlay.isSteady(atom);
  }

  /** Whether all matches of an atom lie in one relation, which can then skip those that repeat. */
  public boolean isInOneRelation(Atom atom) {
    boolean found = isSteady(atom) && tables(atom).isEmpty() && layers(atom).size() <= 1;
    findings.accept(other -> !found || other.isInOneRelation(atom));
    return found;
  }

  /** About how many tuples of the relations match an atom's constants. */
  public double estimateMatches(Atom atom) {
    long[] pattern = pattern(atom);
    double found =
        (double)
            relations(atom).stream().mapToLong(relation -> relation.estimateMatches(pattern)).sum();
    findings.accept(other -> isSimilar(found, other.estimateMatches(atom)));
    return found;
  }

  private static boolean isSimilar(double rows, double others) {
    return Math.max(rows, others) <= SIMILAR_FACTOR * Math.min(rows, others) + FEW_ROWS;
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
    int column = atom.arguments().indexOf(variable);
    boolean found =
        !tables(atom).isEmpty()
            || relations(atom).stream()
                .anyMatch(r -> r.mayHold(pattern(atom), column, kind.id(0), kind.lastId()));
    findings.accept(other -> other.mayHold(atom, variable, kind) == found);
    return found;
  }
}
