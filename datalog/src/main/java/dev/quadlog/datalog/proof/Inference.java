package dev.quadlog.datalog.proof;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way in which a fact follows.
 *
 * @param rule null if the fact was loaded
 * @param premises stored atoms without variables
 * @param absent the rule's negations, as they hold here
 * @param partial whether an aggregate has more rows than the premises show
 */
record Inference(@Nullable Rule rule, List<Atom> premises, List<Atom> absent, boolean partial) {
  static final Inference LOADED = new Inference(null, List.of(), List.of(), false);
}
