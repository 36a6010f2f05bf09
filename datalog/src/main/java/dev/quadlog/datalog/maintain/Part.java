package dev.quadlog.datalog.maintain;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Shape;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.StoredFacts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Facts that are maintained together: those of a predicate, or the triples of a shape that belong
 * to no smaller one. Each fact has exactly one part.
 */
public final class Part {
  final PredicateName name;
  final int arity;
  final @Nullable Shape shape;

  /** Itself, and the parts of the shapes inside its own. */
  final List<Part> family = new ArrayList<>(List.of(this));

  /** The strata that have a rule which reads it. */
  final Set<Stratum> readers = new LinkedHashSet<>();

  /** The strata that read its loaded triples alone. They come before it, and are recomputed. */
  final Set<Stratum> loadedReaders = new HashSet<>();

  /** Null if rules only read it. */
  @Nullable Stratum stratum;

  Part(PredicateName name, int arity, @Nullable Shape shape) {
    this.name = name;
    this.arity = arity;
    this.shape = shape;
  }

  public PredicateName name() {
    return name;
  }

  public Optional<Stratum> stratum() {
    return Optional.ofNullable(stratum);
  }

  /** The stored predicate that has its facts. */
  PredicateName stored() {
    if (shape != null) {
      return Atom.TRIPLE;
    }
    return name.stored();
  }

  /** A stored atom that matches all its facts. */
  Atom atom() {
    return shape != null
        ? shape.atom().named(Atom.TRIPLE)
        : Atom.of(stored(), Variable.columns(arity));
  }

  /** The catalog's name for the relation of a part that is no triples or quads. */
  String relation() {
    return StoredFacts.relationName(name, arity);
  }

  @Override
  public String toString() {
    return name.text();
  }
}
