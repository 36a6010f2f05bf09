package dev.quadlog.storage.load;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.jena.riot.Lang;

/** The syntaxes that can be loaded. */
public enum RdfSyntax {
  TURTLE(Lang.TURTLE, "ttl turtle"),
  TRIG(Lang.TRIG, "trig"),
  N_TRIPLES(Lang.NTRIPLES, "nt ntriples n-triples"),
  N_QUADS(Lang.NQUADS, "nq nquads n-quads"),
  RDF_XML(Lang.RDFXML, "rdf rdfxml rdf/xml xml owl rdfs"),
  JSON_LD(Lang.JSONLD, "jsonld json-ld json");

  /** For messages. */
  public static final String NAMES = "ttl, trig, nt, nq, rdf or jsonld";

  @SuppressWarnings("ImmutableEnumChecker")
  private final Lang lang;

  private final String names;

  RdfSyntax(Lang lang, String names) {
    this.lang = lang;
    this.names = names;
  }

  /** The syntax with this name or file extension. */
  public static Optional<RdfSyntax> named(String name) {
    String word = name.toLowerCase(Locale.ROOT);
    return Arrays.stream(values())
        .filter(syntax -> List.of(syntax.names.split(" ")).contains(word))
        .findFirst();
  }

  Lang lang() {
    return lang;
  }

  String extension() {
    return names.replaceFirst(" .*", "");
  }

  boolean isLineBased() {
    return this == N_TRIPLES || this == N_QUADS;
  }

  /** Whether its terms are written as in Turtle. */
  boolean isLikeTurtle() {
    return this != RDF_XML && this != JSON_LD;
  }
}
