package dev.quadlog.datalog.ast;

/**
 * Why a predicate was made up. The words are part of the stored format, as they go into the names
 * of relations.
 */
public enum Role {
  /** The head of a rule that is only analysed or planned, and that no other rule reads. */
  GOAL("goal"),
  /** The answers to a question, {@code ?- body}. */
  QUESTION("question"),
  /** Holds if a constraint is broken. */
  CONSTRAINT("constraint"),
  /** The values that break a constraint. */
  WITNESS("witness"),
  /** What an annotation names by a text that no rule could write. */
  QUOTED("quoted"),
  /** The groups of a rule with an aggregate. */
  GROUPS("groups"),
  /** The rows of an output, to which its {@code @post} directives apply. */
  SHOWN("shown"),
  /** The rows without labelled nulls. */
  CERTAIN("certain"),
  /** The rows that the {@code @post} directive of the same name keeps. */
  MIN("min"),
  MAX("max"),
  ARGMIN("argmin"),
  ARGMAX("argmax"),
  /** The stored quads together with the derived quads. */
  ALL("all"),
  /** The quads as an output. */
  QUADS("quads"),
  /** The contributions to a monotonic aggregate. */
  PARTS("parts"),
  /** The greatest contribution of each contributor. */
  MOST("most"),
  /** The value of a monotonic aggregate. */
  RESULT("result"),
  /** A copy of a recursion, with each value that its monotonic aggregates pass through. */
  RUNNING("running"),
  /** The facts of a warded predicate that have anonymous nulls. */
  ANONYMOUS("anonymous"),
  /** Holds if a bound has cut the chase short. */
  CUT("chase.cut"),
  /** The values of the schema for which a stored rule needs an instance. */
  INSTANCES("instances"),
  /** A predicate that only its own rule set reads. */
  PRIVATE("own"),
  /** Another version of a predicate, whose name differs by a number. */
  COPY(""),
  /** The part of a body that only has to have some match. */
  SOME("some"),
  /** One side of a join on values, with its keys. */
  SIDE("side"),
  /** The numbers of the ways in which the two sides of a join on values can agree. */
  CASES("cases"),
  /** The rows that a rule's aggregates run over. */
  ROWS("rows"),
  /** The keys for which a recursion is asked. */
  MAGIC("magic"),
  /** The rows that one round of a fixpoint reads. */
  RECENT("new.rows"),
  /** The nodes that a linear recursion reaches from its keys. */
  WALK("walk"),
  /** A predicate of a query that runs together with a script. */
  OF_QUERY("query"),
  /** A predicate of that script, whose name the query uses for something else. */
  OF_RULES("rules"),
  /** A predicate of a script that runs together with the stored rules. */
  OF_SCRIPT("own"),
  /** A predicate of those stored rules. */
  OF_STORE("stored");

  private final String word;

  Role(String word) {
    this.word = word;
  }

  public String word() {
    return word;
  }

  /** Whether it only keeps apart the predicates of two programs that run as one. */
  public boolean isNamespace() {
    return this == OF_QUERY || this == OF_RULES || this == OF_SCRIPT || this == OF_STORE;
  }

  /** The text for a predicate that is made from the one with the given text. */
  String name(String source) {
    if (this == COPY) {
      return source;
    }
    if (this == MAGIC) {
      return word + "_" + source;
    }
    return isNamespace() ? word + "." + source : source + "." + word;
  }
}
