package dev.quadlog.datalog.term;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermKind;
import org.jspecify.annotations.Nullable;

/** The relations behind the stored predicates. Without a store they are empty. */
public final class StoredFacts {
  private final @Nullable Snapshot snapshot;
  private final Terms terms;

  public StoredFacts(@Nullable Snapshot snapshot, Terms terms) {
    this.snapshot = snapshot;
    this.terms = terms;
  }

  public boolean exist() {
    return snapshot != null;
  }

  /** Only if they {@link #exist}. */
  public Relation relation(Atom atom) {
    Snapshot store = requireNonNull(snapshot);
    return atom.predicate().equals(Atom.TRIPLE) ? store.triples() : store.quads();
  }

  /** The ids of an atom's constants, and {@link Relation#ANY} for its variables. */
  public long[] pattern(Atom atom) {
    return atom.arguments().stream()
        .mapToLong(term -> term instanceof Constant constant ? terms.id(constant) : Relation.ANY)
        .toArray();
  }

  /** False only if no match of the atom gives the variable a term of this kind. */
  public boolean mayHold(Atom atom, Variable variable, TermKind kind) {
    return exist()
        && relation(atom)
            .mayHold(pattern(atom), atom.arguments().indexOf(variable), kind.id(0), kind.lastId());
  }
}
