package dev.quadlog.datalog.ast;

import java.util.function.Function;

/** An argument of an atom. */
public sealed interface Term extends Expression permits Variable, Constant {
  @Override
  Term substitute(Function<Variable, Term> substitution);
}
