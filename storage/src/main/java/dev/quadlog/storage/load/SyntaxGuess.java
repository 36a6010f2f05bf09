package dev.quadlog.storage.load;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import java.io.StringReader;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.riot.system.StreamRDFLib;
import org.apache.jena.shared.JenaException;

/**
 * Tells the syntax of a document. Content tells XML, JSON and the Turtle family apart for certain,
 * so it overrules a name. Within that family the name decides, since what is a slip in one syntax
 * is a statement in the next.
 */
final class SyntaxGuess {
  private static final Pattern EXTENSION =
      Pattern.compile("(?i)\\.([^./\\\\]+?)(\\.(gz|bz2|xz|zst))?$");
  private static final Pattern NO_EXTENSION =
      Pattern.compile("(?is)(.*[/\\\\])?[^./\\\\]*(\\.(gz|bz2|xz|zst))?");
  private static final Pattern XML =
      Pattern.compile(
          "\\s*+<(\\?xml\\s|!DOCTYPE|!doctype|!--|html>|[\\w:.-]++\\s++[\\w:.-]++\\s*+=)");
  private static final Pattern JSON =
      Pattern.compile("\\s*+(\\[\\s*+)?(\\{\\s*+\"|\\{\\s*+}\\s*+]?\\s*+\\z|]\\s*+\\z)");
  private static final Pattern JSON_LD_KEY = Pattern.compile("\"@(context|id|graph|type)\"");
  private static final Pattern OTHER_XML =
      Pattern.compile(
          "<(html|HTML|TriX|trix|sparql)[\\s>]|<Ontology\\s[^>]*ontologyIRI|<Declaration>|<Prefix"
              + " name=");
  private static final Pattern STATEMENT_LINE =
      Pattern.compile(
          "\\s*(<[^\\s>:]+:[^\\s>]*>|_:\\S+)\\s*<[^\\s>:]+:[^\\s>]*>\\s*[<_\"].*\\.\\s*");

  private SyntaxGuess() {}

  /** Whether a file that was found, and not named by the user, is to be loaded. */
  static boolean isRdf(Document document) {
    String extension = extension(document);
    if (NO_EXTENSION.matcher(document.name()).matches() || extension.matches("(?i)xml|json")) {
      RdfSyntax syntax = ofContent(document);
      return syntax.isLikeTurtle()
          ? parses(document, syntax) || (isMostlyLines(document) && syntax.isLineBased())
          : hasSignsOfRdf(document, syntax);
    }
    return RdfSyntax.named(extension).isPresent();
  }

  static RdfSyntax of(Document document, LoadListener listener) {
    RdfSyntax given = document.options().syntax();
    if (given != null) {
      return given;
    }
    RdfSyntax named = RdfSyntax.named(extension(document)).orElse(null);
    boolean markup =
        XML.matcher(document.head()).lookingAt() || JSON.matcher(document.head()).lookingAt();
    if (named != null && named.isLikeTurtle() && !markup) {
      return named;
    }
    RdfSyntax seen = ofContent(document);
    if (!seen.isLikeTurtle()
        && !hasSignsOfRdf(document, seen)
        && !(named == seen && isNamedForRdf(document))) {
      throw new QuadlogException(
          "%s is %s, but does not look like %s; if it is, give --format %s"
              .formatted(
                  document.name(),
                  seen == RdfSyntax.RDF_XML ? "XML" : "JSON",
                  seen.lang().getLabel(),
                  seen.extension()));
    }
    if (seen.isLikeTurtle()
        && !parses(document, seen)
        && !isMostlyLines(document)
        && !hasPrefixes(document)) {
      if (named != null) {
        return named;
      }
      throw new QuadlogException(
          "cannot tell the syntax of %s from its name or content; give --format %s"
              .formatted(document.name(), RdfSyntax.NAMES));
    }
    if (named != null && named != seen && !document.head().isBlank()) {
      listener.warning(
          document.name() + " is read as " + seen.lang().getLabel() + ", despite its name");
    }
    return seen;
  }

  /** Another syntax that reads the beginning of a document, where {@code failed} does not. */
  static Optional<RdfSyntax> instead(RdfSyntax failed, Document document) {
    if (failed.isLikeTurtle() && parses(document, failed)) {
      return Optional.empty();
    }
    return Optional.of(ofContent(document))
        .filter(seen -> seen != failed && (!seen.isLikeTurtle() || parses(document, seen)));
  }

  /** Whether the name says RDF, and not just XML or JSON, and the content says nothing else. */
  private static boolean isNamedForRdf(Document document) {
    return !extension(document).matches("(?i)xml|json")
        && !OTHER_XML.matcher(document.head()).find();
  }

  private static String extension(Document document) {
    Matcher extension = EXTENSION.matcher(document.name());
    return extension.find() ? extension.group(1) : "";
  }

  private static RdfSyntax ofContent(Document document) {
    if (XML.matcher(document.head()).lookingAt()) {
      return RdfSyntax.RDF_XML;
    } else if (JSON.matcher(document.head()).lookingAt()) {
      return RdfSyntax.JSON_LD;
    } else if (isMostlyLines(document)
        && (parses(document, RdfSyntax.N_QUADS) || !parses(document, RdfSyntax.TRIG))) {
      return RdfSyntax.N_QUADS;
    }
    return document.whole() && parses(document, RdfSyntax.TURTLE)
        ? RdfSyntax.TURTLE
        : RdfSyntax.TRIG;
  }

  private static boolean hasSignsOfRdf(Document document, RdfSyntax syntax) {
    String head = document.head();
    return syntax == RdfSyntax.JSON_LD
        ? JSON_LD_KEY.matcher(head).find()
        : head.contains("22-rdf-syntax-ns#") && !OTHER_XML.matcher(head).find();
  }

  static boolean hasPrefixes(Document document) {
    return document
        .head()
        .lines()
        .anyMatch(line -> line.matches("(?i)\\s*@?(prefix|base)\\s.*<.*"));
  }

  private static boolean isMostlyLines(Document document) {
    List<String> lines =
        document.head().lines().filter(line -> !line.matches("\\s*(#.*)?")).toList();
    return !hasPrefixes(document)
        && !lines.isEmpty()
        && 2 * lines.stream().filter(STATEMENT_LINE.asMatchPredicate()).count() >= lines.size();
  }

  /** A head may end in the middle of a statement. */
  private static boolean parses(Document document, RdfSyntax syntax) {
    try {
      new LoadProfile(document, syntax, LoadListener.SILENT)
          .parse(new StringReader(document.head()), StreamRDFLib.sinkNull());
      return true;
    } catch (SyntaxException e) {
      return !document.whole() && e.line() >= document.head().lines().count();
    } catch (QuadlogException | JenaException | AtlasException e) {
      return false;
    }
  }
}
