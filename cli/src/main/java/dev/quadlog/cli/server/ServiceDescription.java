package dev.quadlog.cli.server;

import dev.quadlog.api.SparqlQuery;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;

/** The SPARQL 1.1 service description, as a query that constructs it. */
final class ServiceDescription {
  private static final String TEXT =
      """
      PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
      PREFIX format: <http://www.w3.org/ns/formats/>
      CONSTRUCT {
        ?endpoint a sd:Service ;
          sd:endpoint ?endpoint ;
          sd:supportedLanguage sd:SPARQL10Query, sd:SPARQL11Query, ?update ;
          sd:feature ?union ;
          sd:resultFormat format:SPARQL_Results_JSON, format:SPARQL_Results_XML,
            format:SPARQL_Results_CSV, format:SPARQL_Results_TSV, format:Turtle,
            format:N-Triples, format:JSON-LD, format:RDF_XML .
      } WHERE {
        OPTIONAL { BIND (sd:SPARQL11Update AS ?update) FILTER (?writable) }
        OPTIONAL { BIND (sd:UnionDefaultGraph AS ?union) FILTER (?merged) }
      }
      """;

  private ServiceDescription() {}

  static SparqlQuery of(String endpoint, ServerSettings settings) {
    return SparqlQuery.parse(TEXT)
        .bind("endpoint", NodeFactory.createURI(endpoint))
        .bind("writable", NodeValue.booleanReturn(settings.access().writable()).asNode())
        .bind("merged", NodeValue.booleanReturn(settings.unionDefaultGraph()).asNode());
  }
}
