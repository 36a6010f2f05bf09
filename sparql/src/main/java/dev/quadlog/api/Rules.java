package dev.quadlog.api;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.sparql.RuleSets;
import java.nio.file.Path;
import java.util.OptionalInt;

/** A named set of rules to store. Immutable. */
public final class Rules {
  final RuleSet set;

  Rules(RuleSet set) {
    this.set = set;
  }

  /** The rules of an ontology language: {@code rdfs}, {@code owl2-rl} or {@code owl2-ql}. */
  public static Rules builtIn(String name) {
    if (!RuleSets.BUILT_IN.contains(name)) {
      throw new IllegalArgumentException(
          "the built-in rules are " + String.join(", ", RuleSets.BUILT_IN));
    }
    return new Rules(RuleSets.builtIn(name));
  }

  /** A Datalog program or a CONSTRUCT query. */
  public static Rules parse(String name, String text) {
    return new Rules(
        StoreException.guard(
            () -> RuleSets.of(name, SourceText.of(name, text), OptionalInt.empty())));
  }

  /** The Datalog program or CONSTRUCT query in a file, named after that without its extension. */
  public static Rules read(Path file) {
    return new Rules(
        StoreException.guard(
            () ->
                RuleSets.find(file.toAbsolutePath().toString(), null, null, OptionalInt.empty())));
  }

  /** Returns the name under which they are stored. */
  public String name() {
    return set.name();
  }
}
