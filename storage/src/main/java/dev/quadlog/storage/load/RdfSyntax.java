package dev.quadlog.storage.load;

import dev.quadlog.common.QuadlogException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.riot.Lang;

/** The syntaxes that can be loaded. */
public enum RdfSyntax {
  TURTLE("ttl", "turtle"),
  TRIG("trig"),
  N_TRIPLES("nt", "ntriples", "n-triples"),
  N_QUADS("nq", "nquads", "n-quads"),
  RDF_XML("rdf", "rdfxml", "rdf/xml", "xml", "owl", "rdfs");

  private static final Pattern EXTENSION =
      Pattern.compile("\\.([^.]+?)(\\.(gz|bz2|xz|zst))?$", Pattern.CASE_INSENSITIVE);

  private final String names;

  RdfSyntax(String... names) {
    this.names = " " + String.join(" ", names) + " ";
  }

  /** The syntax with this name or file extension. */
  public static Optional<RdfSyntax> named(String name) {
    String word = " " + name.toLowerCase(Locale.ROOT) + " ";
    return Arrays.stream(values()).filter(syntax -> syntax.names.contains(word)).findFirst();
  }

  static RdfSyntax ofFile(String name) {
    Matcher extension = EXTENSION.matcher(name);
    return (extension.find() ? named(extension.group(1)) : Optional.<RdfSyntax>empty())
        .orElseThrow(
            () ->
                new QuadlogException(
                    "cannot tell the syntax of "
                        + name
                        + " from its name; give --format ttl, trig, nt, nq or rdf"));
  }

  Lang lang() {
    return switch (this) {
      case TURTLE -> Lang.TURTLE;
      case TRIG -> Lang.TRIG;
      case N_TRIPLES -> Lang.NTRIPLES;
      case N_QUADS -> Lang.NQUADS;
      case RDF_XML -> Lang.RDFXML;
    };
  }
}
