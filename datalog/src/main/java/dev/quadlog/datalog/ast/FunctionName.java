package dev.quadlog.datalog.ast;

import org.jspecify.annotations.Nullable;

/**
 * The name of a function, with a case for each kind of function.
 *
 * <p>As with a {@link PredicateName}, the text is part of the stored format: a stored labelled null
 * holds the text of its Skolem function. So the text alone decides equality and the hash code.
 */
public abstract sealed class FunctionName {
  private final String text;

  private FunctionName(String text) {
    this.text = text;
  }

  public final String text() {
    return text;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof FunctionName that && text.equals(that.text);
  }

  @Override
  public final int hashCode() {
    return text.hashCode();
  }

  @Override
  public final String toString() {
    return text;
  }

  /** A function of the registry, by an operator's sign, a name in lower case or an IRI. */
  public static final class Builtin extends FunctionName {
    public Builtin(String name) {
      super(name);
    }
  }

  /** A function that gives a labelled null of its own for each list of arguments. */
  public abstract static sealed class Skolem extends FunctionName {
    private final String label;

    private Skolem(String label) {
      super("#" + label);
      this.label = label;
    }

    /** The text after the sign that all Skolem functions start with. */
    public final String label() {
      return label;
    }

    /**
     * The name of its inventor, which is the rule of an existential variable, and otherwise the
     * function itself. A store keeps the depth of its chase under this name.
     */
    public String inventor() {
      return text();
    }
  }

  /** A Skolem function that a program names, as in {@code #f(X)}. */
  public static final class PlainSkolem extends Skolem {
    public PlainSkolem(String label) {
      super(label);
    }
  }

  /** The Skolem function that stands for an existential variable: {@code #!rule.Variable}. */
  public static final class Existential extends Skolem {
    private final String rule;
    private final String variable;

    /** The name of the {@code rule} is the same for all existential variables of one head. */
    public Existential(String rule, String variable) {
      super("!" + rule + "." + variable);
      this.rule = rule;
      this.variable = variable;
    }

    @Override
    public String inventor() {
      return "#!" + rule;
    }

    /** The same variable in an instance of the rule, which is an inventor of its own. */
    public Existential inInstance(String instance) {
      return new Existential(rule + "." + instance, variable);
    }
  }

  /** A version of a Skolem function whose values know how deeply they are nested. */
  public static final class NestedSkolem extends Skolem {
    public NestedSkolem(Skolem original) {
      super("~" + original.label());
    }
  }
}
