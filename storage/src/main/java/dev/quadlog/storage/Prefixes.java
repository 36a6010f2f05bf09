package dev.quadlog.storage;

import java.util.Map;
import java.util.TreeMap;

/** The prefixes that loaded files have declared. The first IRI for a prefix stays. */
public final class Prefixes {
  /** Further ones are not kept. */
  public static final int MAX = 1000;

  private static final String DOCUMENT = "prefixes";

  private Prefixes() {}

  /** The IRIs by prefix. */
  public static Map<String, String> of(Snapshot snapshot) {
    Map<String, String> prefixes = new TreeMap<>();
    snapshot
        .documents()
        .get(DOCUMENT)
        .map(Fields.Reader::new)
        .ifPresent(
            in -> {
              for (int count = in.number(); count > 0; count--) {
                prefixes.put(in.text(), in.text());
              }
            });
    return prefixes;
  }

  public static void add(Transaction transaction, Map<String, String> declared) {
    Map<String, String> prefixes = of(transaction);
    int before = prefixes.size();
    declared.forEach(
        (prefix, iri) -> {
          if (prefixes.size() < MAX) {
            prefixes.putIfAbsent(prefix, iri);
          }
        });
    if (prefixes.size() > before) {
      Fields.Writer out = new Fields.Writer().number(prefixes.size());
      prefixes.forEach((prefix, iri) -> out.text(prefix).text(iri));
      transaction.documents().put(DOCUMENT, out.toBytes());
    }
  }
}
