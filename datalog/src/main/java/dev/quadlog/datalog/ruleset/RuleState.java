package dev.quadlog.datalog.ruleset;

import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.storage.Fields;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Transaction;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * What a reader must know of a store's rules, so that it need not compile them.
 *
 * @param fingerprint of the program that the derived facts are complete for; empty without rules
 * @param cut whether a bound has kept facts from being derived
 * @param predicates the arities of those that programs can read
 * @param depths how deeply the nulls of each endless inventor are stored
 */
public record RuleState(
    String fingerprint,
    boolean cut,
    Map<PredicateName, Integer> predicates,
    Map<String, Integer> depths) {
  public static final RuleState NONE = new RuleState("", false, Map.of(), Map.of());

  private static final String DOCUMENT = "rule-state";

  public static RuleState of(Snapshot snapshot) {
    return snapshot
        .documents()
        .get(DOCUMENT)
        .map(Fields.Reader::new)
        .map(
            in ->
                new RuleState(
                    in.text(),
                    in.number() == 1,
                    read(in, PredicateName::written),
                    read(in, name -> name)))
        .orElse(NONE);
  }

  public boolean hasRules() {
    return !fingerprint.isEmpty();
  }

  public void save(Transaction transaction) {
    if (!hasRules()) {
      transaction.documents().delete(DOCUMENT);
      return;
    }
    Fields.Writer out = new Fields.Writer().text(fingerprint).number(cut ? 1 : 0);
    for (Map<?, Integer> map : List.<Map<?, Integer>>of(predicates, depths)) {
      out.number(map.size());
      map.forEach((name, number) -> out.text(name.toString()).number(number));
    }
    transaction.documents().put(DOCUMENT, out.toBytes());
  }

  private static <K extends Comparable<K>> Map<K, Integer> read(
      Fields.Reader in, Function<String, K> key) {
    Map<K, Integer> map = new TreeMap<>();
    for (int count = in.number(); count > 0; count--) {
      map.put(key.apply(in.text()), in.number());
    }
    return map;
  }
}
