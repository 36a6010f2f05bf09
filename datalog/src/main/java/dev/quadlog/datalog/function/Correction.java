package dev.quadlog.datalog.function;

import java.util.function.Supplier;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** Stands around one of Jena's functions, to give SPARQL's result where Jena does not. */
@FunctionalInterface
interface Correction {
  Correction NONE = (arguments, jena) -> jena.get();

  /** The result, or null for an error. It may change the arguments before it asks {@code jena}. */
  @Nullable NodeValue apply(NodeValue[] arguments, Supplier<NodeValue> jena);
}
