package dev.quadlog.datalog.function;

/** SPARQL's three-valued logic. */
public enum Truth {
  TRUE,
  FALSE,
  ERROR;

  public static Truth of(boolean value) {
    return value ? TRUE : FALSE;
  }

  Truth not() {
    return this == ERROR ? ERROR : of(this == FALSE);
  }
}
