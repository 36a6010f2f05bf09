package dev.quadlog.sparql;

import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.jena.graph.Node;

/**
 * What a store holds.
 *
 * @param derivedTriples those that rules derive, and that are not loaded too
 * @param predicates the facts of each predicate of the stored rules
 * @param terms the IRIs, literals and labelled nulls in the dictionary
 * @param properties the loaded triples of each property, in all graphs, the most frequent first
 */
public record Statistics(
    int format,
    long bytes,
    long bytesInUse,
    long defaultGraphTriples,
    long namedGraphTriples,
    long namedGraphs,
    long derivedTriples,
    long ruleSets,
    Map<String, Long> predicates,
    long terms,
    Map<Node, Long> properties) {

  private static final int PROPERTY = 1;
  private static final int GRAPH = 3;

  static Statistics of(Snapshot snapshot, long bytes) {
    Map<Node, Long> counts = new HashMap<>();
    for (Relation relation : List.of(snapshot.triples(), snapshot.quads())) {
      Index index = startingWith(PROPERTY, relation);
      IndexCursor cursor = index.cursor();
      long[] key = {0};
      for (boolean more = cursor.seek(key, 1); more; more = cursor.skip(key, 1)) {
        key[0] = cursor.get(0);
        counts.merge(
            snapshot.dictionary().node(key[0]),
            index.statistics().profile(key[0]).tuples(),
            Long::sum);
      }
    }
    Map<Node, Long> properties = new LinkedHashMap<>();
    counts.entrySet().stream()
        .sorted(
            Map.Entry.<Node, Long>comparingByValue()
                .reversed()
                .thenComparing(e -> e.getKey().getURI()))
        .forEach(entry -> properties.put(entry.getKey(), entry.getValue()));
    Map<String, Long> predicates = new TreeMap<>();
    RuleState.of(snapshot)
        .predicates()
        .forEach(
            (name, arity) ->
                predicates.put(
                    name + "/" + arity,
                    snapshot.catalog().get(StoredFacts.relationName(name, arity)).size()));
    return new Statistics(
        snapshot.format(),
        bytes,
        snapshot.bytesInUse(),
        snapshot.triples().size(),
        snapshot.quads().size(),
        startingWith(GRAPH, snapshot.quads()).statistics().distinctPrefixes(1),
        snapshot.inferred().size(),
        RuleSet.all(snapshot).size(),
        predicates,
        snapshot.dictionary().size(),
        properties);
  }

  private static Index startingWith(int column, Relation relation) {
    return relation.indexes().stream()
        .filter(index -> index.column(0) == column)
        .findFirst()
        .orElseThrow();
  }
}
