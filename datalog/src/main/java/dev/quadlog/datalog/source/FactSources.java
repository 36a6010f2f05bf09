package dev.quadlog.datalog.source;

import dev.quadlog.datalog.ast.Atom;

/** Says where the facts of an atom that has no rules come from. Any thread may ask. */
@FunctionalInterface
public interface FactSources {
  FactSource of(Atom atom);
}
