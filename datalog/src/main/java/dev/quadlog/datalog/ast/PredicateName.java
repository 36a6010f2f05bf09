package dev.quadlog.datalog.ast;

import org.jspecify.annotations.Nullable;

/**
 * The name of a predicate, with a case for each kind of predicate.
 *
 * <p>The text of a name is part of the stored format: it names a relation in the catalog, and the
 * fingerprint of the stored rules covers it. So the text alone decides equality, order and the hash
 * code, which is the same in every run. What kind of predicate a name stands for is never read from
 * its text.
 */
public abstract sealed class PredicateName implements Comparable<PredicateName> {
  private final String text;

  private PredicateName(String text) {
    this.text = text;
  }

  /** The predicate that a program means by a name. */
  public static PredicateName written(String name) {
    return switch (name) {
      case "triple" -> Atom.TRIPLE;
      case "quad" -> Atom.QUAD;
      default -> new Written(name);
    };
  }

  public final String text() {
    return text;
  }

  /** Whether its facts are read from a relation or a table, and not computed by rules. */
  public final boolean isStored() {
    return this instanceof Statements || this instanceof Kept;
  }

  /** The stored predicate that has the facts of this predicate, which may be this one itself. */
  public final PredicateName stored() {
    return isStored() ? this : new Stored(this);
  }

  /** The predicate that this one was made from in any number of steps, or else this one. */
  public final PredicateName original() {
    return this instanceof MadeUp madeUp && madeUp.source != null ? madeUp.source.original() : this;
  }

  @Override
  public final int compareTo(PredicateName other) {
    return text.compareTo(other.text);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return this == other || (other instanceof PredicateName that && text.equals(that.text));
  }

  @Override
  public final int hashCode() {
    return text.hashCode();
  }

  @Override
  public final String toString() {
    return text;
  }

  /** The store's statements: {@link Atom#TRIPLE}, {@link Atom#QUAD} or {@link Atom#LOADED}. */
  public static final class Statements extends PredicateName {
    Statements(String text) {
      super(text);
    }
  }

  /** A predicate that a program names, whether a user or the translator of queries wrote it. */
  public static final class Written extends PredicateName {
    private Written(String text) {
      super(text);
    }
  }

  /** The triples of one shape, loaded or derived. */
  public static final class Slice extends PredicateName {
    private final Shape shape;

    Slice(Shape shape, String text) {
      super(text);
      this.shape = shape;
    }

    public Shape shape() {
      return shape;
    }
  }

  /** Facts of another predicate that are kept in a relation or a table. No program can name it. */
  public abstract static sealed class Kept extends PredicateName {
    private final PredicateName source;
    private final String relation;

    private Kept(PredicateName source, String relation) {
      super("$" + relation);
      this.source = source;
      this.relation = relation;
    }

    /** The predicate whose facts these are. */
    public final PredicateName source() {
      return source;
    }

    /** The part of a relation's name in the catalog that tells which predicate it holds. */
    public final String relation() {
      return relation;
    }
  }

  /** The relation in which a store keeps what its rules derive for a predicate. */
  public static final class Stored extends Kept {
    private Stored(PredicateName source) {
      super(source, source.text);
    }
  }

  /** The rows of all the files that a predicate is read from. */
  public static final class Input extends Kept {
    public Input(PredicateName source) {
      super(source, "input." + source);
    }

    private Input(Input table, String set) {
      super(table.source(), table.relation() + ":" + set);
    }

    /** The copy of these rows that a store keeps for a rule set. */
    public Input of(String set) {
      return new Input(this, set);
    }
  }

  /** The table of a predicate that was computed earlier in this run. */
  public static final class Staged extends Kept {
    public Staged(PredicateName source) {
      super(source, "stage." + source);
    }
  }

  /**
   * A predicate that the parser or a pass has added. The factories here do not check that the name
   * is free; {@link Names#predicate(Role)} does.
   */
  public static final class MadeUp extends PredicateName {
    private final Role role;
    private final @Nullable PredicateName source;

    private MadeUp(Role role, @Nullable PredicateName source, String text) {
      super(text);
      this.role = role;
      this.source = source;
    }

    public static MadeUp of(Role role) {
      return new MadeUp(role, null, role.word());
    }

    public static MadeUp of(Role role, PredicateName source) {
      return new MadeUp(role, source, role.name(source.text));
    }

    /** A predicate of a rule set that the other sets of the store cannot read. */
    public static MadeUp privateTo(String set, PredicateName source) {
      return new MadeUp(Role.PRIVATE, source, Role.PRIVATE.name(set + ":" + source));
    }

    /** The same predicate with another text, such as one with a number that makes it unique. */
    public MadeUp spelled(String other) {
      return new MadeUp(role, source, other);
    }

    public Role role() {
      return role;
    }

    /** The predicate that this one was made from, if there is one. */
    public @Nullable PredicateName source() {
      return source;
    }
  }
}
