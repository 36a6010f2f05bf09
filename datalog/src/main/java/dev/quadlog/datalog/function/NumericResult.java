package dev.quadlog.datalog.function;

/** Which numbers a function can give, which decides how many keys a join on its result needs. */
public enum NumericResult {
  /** Nothing is known. */
  ANY,
  /** The result is never an {@code xsd:float}. */
  NO_FLOAT,
  /** The result is never a number. */
  NO_NUMBER,
  /** The result is a number, or a float, only if an argument may be. */
  LIKE_ARGUMENTS
}
