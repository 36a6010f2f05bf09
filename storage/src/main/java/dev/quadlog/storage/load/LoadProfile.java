package dev.quadlog.storage.load;

import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.Value;
import java.io.Reader;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIException;
import org.apache.jena.irix.IRIxResolver;
import org.apache.jena.riot.RDFParserRegistry;
import org.apache.jena.riot.RIOT;
import org.apache.jena.riot.lang.LangNQuads;
import org.apache.jena.riot.lang.LangNTriples;
import org.apache.jena.riot.system.FactoryRDFStd;
import org.apache.jena.riot.system.ParserProfileStd;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.riot.tokens.Tokenizer;
import org.apache.jena.riot.tokens.TokenizerText;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/**
 * How RIOT makes terms for the loader: exactly as written, with a warning if they are odd, and
 * without needless work.
 */
final class LoadProfile extends ParserProfileStd {
  private static final int MAX_TRIPLE_DEPTH = 1000;

  private static final Pattern ODD = Pattern.compile("[\\x00-\\x20<>{}\"\\\\^`|%]|#(?<=#.{1,999})");
  private static final Pattern MASK = Pattern.compile("~odd(\\p{XDigit}{2})~");

  private final RdfSyntax syntax;
  private final String base;
  private final ParseErrors errors;
  private long progress;
  private long lastLine = 1;

  LoadProfile(Document document, RdfSyntax syntax, LoadListener listener) {
    this(document.base(), document.number(), syntax, new ParseErrors(document.name(), listener));
  }

  private LoadProfile(String base, int scope, RdfSyntax syntax, ParseErrors errors) {
    super(
        new LabelKeepingFactory(scope),
        errors,
        IRIxResolver.create().base(base).build(),
        PrefixMapFactory.create(),
        RIOT.getContext().copy(),
        false,
        true);
    this.base = base;
    this.syntax = syntax;
    this.errors = errors;
  }

  void parse(Reader text, StreamRDF sink) {
    try {
      if (syntax == RdfSyntax.RDF_XML) {
        RdfXmlParser.parse(text, base, this, sink);
        return;
      }
      RDFParserRegistry.getFactory(syntax.lang())
          .create(syntax.lang(), this)
          .read(text, base, null, sink, RIOT.getContext());
    } catch (IRIException e) {
      errors.error(String.valueOf(e.getMessage()), lastLine, 1);
    }
  }

  /** For a line-based syntax. */
  void parseLine(String text, long number, StreamRDF sink) {
    errors.startAt(number);
    Tokenizer tokens = TokenizerText.create().fromString(text).errorHandler(errors).build();
    try {
      (syntax == RdfSyntax.N_QUADS
              ? new LangNQuads(tokens, this, sink)
              : new LangNTriples(tokens, this, sink))
          .parse();
    } finally {
      advance(number);
      errors.startAt(1);
    }
  }

  /** A number that changes whenever the parser has got further. */
  long progress() {
    return progress;
  }

  /** The line that it has certainly reached. */
  long line() {
    return lastLine;
  }

  private void advance(long line) {
    progress++;
    lastLine = Math.max(lastLine, line);
  }

  /** Parsing an IRI is most of RIOT's work, and changes no absolute IRI without dot segments. */
  @Override
  public String resolveIRI(String iri, long line, long column) {
    advance(line);
    boolean absolute = hasScheme(iri);
    if (absolute && (syntax.isLineBased() || !iri.contains("/."))) {
      isOdd(iri, line, column);
      return iri;
    }
    if (syntax.isLineBased()) {
      errors.error("the IRI <" + iri + "> is relative", line, column);
    }
    if (!isOdd(iri, line, column)) {
      return super.resolveIRI(iri, line, column);
    }
    // RIOT would leave it relative.
    String masked =
        ODD.matcher(iri).replaceAll(odd -> "~odd%02X~".formatted((int) odd.group().charAt(0)));
    return MASK.matcher(super.resolveIRI(masked, line, column))
        .replaceAll(
            mask ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(mask.group(1), 16))));
  }

  /** Warns of what RFC 3987 forbids, but dumps are full of. */
  boolean isOdd(String iri, long line, long column) {
    boolean fragment = false;
    for (int i = 0; i < iri.length(); i++) {
      char c = iri.charAt(i);
      if (c > '>' && c < '{' && c != '\\' && c != '^' && c != '`') {
        continue;
      }
      boolean delimiter = c == ' ' || c == '<' || c == '>' || c == '{' || c == '}';
      if (delimiter && syntax.isLikeTurtle() && !syntax.isLineBased()) {
        errors.error("the IRI <" + iri + "> has the character '" + c + "'", line, column);
      }
      if (delimiter
          || c < ' '
          || "\"\\^`|".indexOf(c) >= 0
          || (c == '#' && fragment)
          || (c == '%' && !isHex(iri, i + 1))) {
        errors.warning(
            "the IRI <" + iri + "> has a misplaced '" + c + "'; it is kept as written",
            line,
            column);
        return true;
      }
      fragment |= c == '#';
    }
    return false;
  }

  private static boolean isHex(String text, int start) {
    return start + 2 <= text.length()
        && HexFormat.isHexDigit(text.charAt(start))
        && HexFormat.isHexDigit(text.charAt(start + 1));
  }

  @Override
  public Node createTypedLiteral(String text, RDFDatatype type, long line, long column) {
    Node literal = super.createTypedLiteral(text, type, line, column);
    XsdType known = XsdType.of(type.getURI());
    if (known != null
        ? Value.parse(known, text) == null
        : type instanceof XSDDatatype && !literal.getLiteral().isWellFormed()) {
      errors.warning(
          "\"%s\" is not a valid <%s>; it is kept as written".formatted(text, type.getURI()),
          line,
          column);
    }
    return literal;
  }

  @Override
  public Triple createTriple(Node subject, Node predicate, Node object, long line, long column) {
    check(subject, predicate, object, line, column);
    return Triple.create(subject, predicate, object);
  }

  @Override
  public Quad createQuad(
      @Nullable Node graph, Node subject, Node predicate, Node object, long line, long column) {
    check(subject, predicate, object, line, column);
    if (graph != null && (graph.isLiteral() || graph.isTripleTerm())) {
      errors.error("a graph name must be an IRI or a blank node", line, column);
    }
    return super.createQuad(graph, subject, predicate, object, line, column);
  }

  private void check(Node subject, Node predicate, Node object, long line, long column) {
    advance(line);
    if (subject.isTripleTerm()) {
      errors.error("a triple term can only be an object", line, column);
    }
    checkTriple(subject, predicate, object, line, column);
    int depth = 0;
    for (Node inner = object; inner.isTripleTerm(); inner = inner.getTriple().getObject()) {
      if (++depth > MAX_TRIPLE_DEPTH) {
        errors.error(
            "triple terms are nested more than " + MAX_TRIPLE_DEPTH + " deep", line, column);
      }
    }
  }

  private static boolean hasScheme(String iri) {
    for (int i = 0; i < iri.length(); i++) {
      char c = iri.charAt(i);
      boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      if (!letter && (i == 0 || !((c >= '0' && c <= '9') || c == '+' || c == '-' || c == '.'))) {
        return c == ':' && i > 0;
      }
    }
    return false;
  }

  /** Keeps no table of labels, and scopes them to their document. */
  private static final class LabelKeepingFactory extends FactoryRDFStd {
    private final int scope;
    private long anonymous;

    LabelKeepingFactory(int scope) {
      this.scope = scope;
    }

    @Override
    public Node createBlankNode(String label) {
      return NodeFactory.createBlankNode(scope + ":" + label);
    }

    @Override
    public Node createBlankNode() {
      return NodeFactory.createBlankNode(scope + " " + anonymous++);
    }
  }
}
