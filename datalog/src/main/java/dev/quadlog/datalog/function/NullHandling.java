package dev.quadlog.datalog.function;

/** What a function does with labelled nulls, as far as the analysis of a chase must know. */
public enum NullHandling {
  /** It gives the same result for all nulls, and the result holds none of them. */
  IGNORES,
  /** Its result can be, or can hold, one of its arguments. */
  PASSES_ON,
  /** It is a test that is true of no null. */
  REJECTS,
  /** It is a test that is true of every null. */
  ACCEPTS,
  /** It is a test that is true of two nulls exactly if they are the same, as a join is. */
  JOINS,
  /** It can tell one null from another in some other way. */
  COMPARES
}
