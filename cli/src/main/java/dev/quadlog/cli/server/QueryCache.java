package dev.quadlog.cli.server;

import dev.quadlog.api.SparqlQuery;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Keeps recent queries parsed and translated, which is much of the work for a small one. It keeps
 * no answers. Threads may share it.
 */
final class QueryCache {
  private static final int MAX_QUERIES = 128;
  private static final int MAX_CHARS = 4096;

  /** All that a request says about its query. */
  record Request(String text, String base, List<String> defaultGraphs, List<String> namedGraphs) {
    private long chars() {
      return Stream.of(List.of(text, base), defaultGraphs, namedGraphs)
          .flatMap(List::stream)
          .mapToLong(String::length)
          .sum();
    }
  }

  private final Map<Request, SparqlQuery> queries = new ConcurrentHashMap<>();
  private final boolean unionDefaultGraph;

  QueryCache(boolean unionDefaultGraph) {
    this.unionDefaultGraph = unionDefaultGraph;
  }

  SparqlQuery get(Request request) {
    SparqlQuery query = queries.get(request);
    if (query == null) {
      query =
          SparqlQuery.parse(request.text(), request.base())
              .withDataset(request.defaultGraphs(), request.namedGraphs())
              .withUnionDefaultGraph(unionDefaultGraph);
      if (request.chars() <= MAX_CHARS) {
        if (queries.size() >= MAX_QUERIES) {
          queries.clear();
        }
        queries.put(request, query);
      }
    }
    return query;
  }
}
