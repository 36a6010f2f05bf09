package dev.quadlog.datalog.function;

/** What a function's value depends on, apart from its arguments. */
public enum Purity {
  /** The arguments alone decide the value. */
  PURE,
  /** The value is the time at which the run started. */
  CLOCK,
  /** The value is drawn anew in each run. The argument is a key that tells the draws apart. */
  RANDOM
}
