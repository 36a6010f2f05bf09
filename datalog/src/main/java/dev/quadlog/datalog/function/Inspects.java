package dev.quadlog.datalog.function;

/**
 * How much of its first argument a function looks at. A scan can then judge whole ranges of ids at
 * once.
 */
enum Inspects {
  /** Only the kind of term. */
  KIND,
  /** Only the kind, and the language or the datatype. */
  QUALIFIER,
  /** Only whether it is less than, equal to or greater than each other argument. */
  ORDER,
  /** Only whether it starts with the second argument. */
  PREFIX,
  /** Whether it matches the second argument, which is a regular expression. */
  PATTERN,
  /** The function gives its lexical form. */
  LEXICAL_FORM,
  /** The function gives its year. */
  YEAR,
  /** Nothing is known. */
  ANYTHING
}
