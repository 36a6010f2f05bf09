package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.atlas.lib.EscapeStr;
import org.apache.jena.datatypes.TypeMapper;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.irix.IRIException;
import org.apache.jena.irix.IRIs;
import org.apache.jena.shared.JenaException;

/** Reads variables, and constants as Turtle writes them. */
final class TermParser {
  static final Pattern PREFIX =
      Pattern.compile("(\\p{L}(?:[\\p{L}\\p{N}_.-]*[\\p{L}\\p{N}_-])?)?:");
  static final Pattern LOCAL_NAME =
      Pattern.compile("[\\p{L}\\p{N}_](?:[\\p{L}\\p{N}_.-]*[\\p{L}\\p{N}_-])?");
  static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:(?:\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)|\\d*(\\.)\\d+|\\d+)");

  private static final Pattern PREFIXED = Pattern.compile(PREFIX + "(?!-)(" + LOCAL_NAME + ")?");
  private static final Pattern IRI = Pattern.compile("<([^\\x00-\\x20<>\"{}|^`]*)>");
  private static final Pattern VARIABLE = Pattern.compile("[\\p{Lu}_][\\p{L}\\p{N}_]*");
  private static final Pattern BLANK = Pattern.compile("_:([bn]\\d{1,17})\\b");
  private static final Pattern KEYWORD =
      Pattern.compile("(#T|#F|#unbound|#default|true|false)\\b(?!\\s*\\()");
  static final Pattern STRING =
      Pattern.compile(
          "(\"\"\"|''')(?:(?!\\1)[^\\\\]|\\\\.)*+\\1|([\"'])(?:(?!\\2)[^\\\\\\r\\n]|\\\\.)*+\\2");
  private static final Pattern LANGUAGE = Pattern.compile("@([a-zA-Z]+(?:--?[a-zA-Z0-9]+)*)");
  private static final Pattern DATE =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d( \\d\\d:\\d\\d:\\d\\d)?");

  private final Input input;
  private final Map<String, String> prefixes;
  private final String base;

  private boolean blankNodes;

  TermParser(Input input, String base, Map<String, String> prefixes) {
    this.input = input;
    this.base = base;
    this.prefixes = prefixes;
  }

  /** Lets it read the blank nodes of a store. */
  TermParser withBlankNodes() {
    blankNodes = true;
    return this;
  }

  boolean isDeclared(String prefix) {
    return prefixes.containsKey(prefix);
  }

  void declarePrefix() {
    String prefix = input.expect(PREFIX, "a prefix such as 'ex:'").group(1);
    prefixes.put(prefix == null ? "" : prefix, iri());
  }

  boolean seesIri() {
    return input.sees(IRI) || input.sees(PREFIXED);
  }

  String iri() {
    int start = input.offset();
    MatchResult name = input.accept(PREFIXED);
    if (name != null) {
      String prefix = Objects.toString(name.group(1), "");
      String namespace = prefixes.get(prefix);
      if (namespace == null) {
        throw input.errorAt(start, "the prefix '" + prefix + ":' is not declared");
      }
      return namespace + Objects.toString(name.group(2), "");
    }
    String iri = unescape(input.expect(IRI, "an IRI").group(1), start);
    try {
      return iri.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*") ? iri : IRIs.resolve(base, iri);
    } catch (IRIException e) {
      throw input.errorAt(start, "bad IRI: " + e.getMessage());
    }
  }

  String string() {
    MatchResult string = input.expect(STRING, "a string that ends on its line");
    int quote = string.group(1) != null ? 3 : 1;
    String text = string.group();
    return unescape(text.substring(quote, text.length() - quote), string.start());
  }

  Term term() {
    if (seesIri()) {
      return Constant.iri(iri());
    }
    if (input.sees("\"") || input.sees("'")) {
      return literal();
    }
    MatchResult match = blankNodes ? input.accept(BLANK) : null;
    if (match != null) {
      return new Constant(NodeFactory.createBlankNode(match.group(1)));
    }
    match = input.accept(VARIABLE);
    if (match != null) {
      // No written name has a dot.
      return new Variable(match.group().equals("_") ? "_." + match.start() : match.group());
    }
    match = input.accept(DATE);
    if (match != null) {
      boolean timed = match.group(1) != null;
      return Constant.typed(
          match.group().replace(' ', 'T'), timed ? XSDDatatype.XSDdateTime : XSDDatatype.XSDdate);
    }
    match = input.accept(NUMBER);
    if (match != null) {
      return Constant.typed(match.group(), numberType(match));
    }
    return switch (input.expect(KEYWORD, "a variable or a constant").group()) {
      case "#T", "true" -> Constant.TRUE;
      case "#F", "false" -> Constant.FALSE;
      case "#unbound" -> Constant.UNBOUND;
      default -> Constant.DEFAULT_GRAPH;
    };
  }

  static XSDDatatype numberType(MatchResult number) {
    if (number.group(1) != null) {
      return XSDDatatype.XSDdouble;
    }
    return number.group(2) != null ? XSDDatatype.XSDdecimal : XSDDatatype.XSDinteger;
  }

  private Constant literal() {
    String text = string();
    int start = input.offset();
    MatchResult language = input.accept(LANGUAGE);
    if (language != null) {
      try {
        return new Constant(NodeFactory.createLiteralLang(text, language.group(1)));
      } catch (JenaException e) {
        throw input.errorAt(start, "bad language tag: " + e.getMessage());
      }
    }
    return input.accept("^^")
        ? Constant.typed(text, TypeMapper.getInstance().getSafeTypeByName(iri()))
        : Constant.string(text);
  }

  private String unescape(String text, int place) {
    try {
      return EscapeStr.unescapeStr(text);
    } catch (AtlasException e) {
      throw input.errorAt(place, "bad escape: " + e.getMessage());
    }
  }
}
