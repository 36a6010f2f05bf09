package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads the plain terms of Turtle and N-Triples straight from UTF-8 into the dictionary's form. A
 * term is plain if RIOT would take it as it stands. Each method returns null for any other, and
 * leaves the position anywhere.
 */
final class PlainTerms {
  private static final byte[] XSD_STRING = XSDDatatype.XSDstring.getURI().getBytes(UTF_8);

  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final boolean[] LETTER = table(LETTERS);
  private static final boolean[] DIGIT = table("0123456789");
  private static final boolean[] NAME = table(LETTERS + "0123456789_-.");
  private static final boolean[] SCHEME = table(LETTERS + "0123456789+-.");
  private static final boolean[] IRI = table(LETTERS + "0123456789!$&'()*+,-/:;=?@[]_~");
  private static final boolean[] AFTER_NAME = table(" \t\r\n.,;]");
  private static final Pattern LANGUAGE = Pattern.compile("[a-zA-Z]{2,3}(-[a-zA-Z]{2,4})?");

  final ByteWindow in;
  private final LoadProfile profile;
  private final boolean turtle;
  private final byte[] scope;
  private final Map<String, byte[]> prefixes = new HashMap<>();

  /** The last prefix that was read with each hash, and its IRI. A hit needs no string. */
  private final Namespace[] recent = new Namespace[64];

  private long anonymous;

  private static final class Namespace {
    final byte[] prefix;
    final byte @Nullable [] iri;

    Namespace(byte[] prefix, byte @Nullable [] iri) {
      this.prefix = prefix;
      this.iri = iri;
    }
  }

  PlainTerms(ByteWindow in, LoadProfile profile, boolean turtle, int document) {
    this.in = in;
    this.profile = profile;
    this.turtle = turtle;
    scope = (document + ":").getBytes(UTF_8);
  }

  private static boolean[] table(String members) {
    boolean[] table = new boolean[256];
    members.chars().forEach(c -> table[c] = true);
    return table;
  }

  /** Reads what follows the keyword of a prefix declaration, as the prefix and its IRI. */
  Map.@Nullable Entry<String, TermText> prefixDeclaration() {
    String prefix = prefix();
    TermText iri = prefix != null && in.skipSpace() && in.peek() == '<' ? iri() : null;
    return prefix == null || iri == null ? null : Map.entry(prefix, iri);
  }

  void declare(String prefix, TermText iri) {
    prefixes.put(prefix, iri.bytes());
    Arrays.fill(recent, null);
  }

  /** An IRI or a blank node with a label. */
  @Nullable TermText resource() {
    if (!in.accept('_')) {
      return iri();
    }
    int start = in.position + 1;
    return in.accept(':') && skipName() && in.position > start
        ? joined(TermKind.BLANK, scope, start)
        : null;
  }

  /** No label has a bracket. */
  TermText newBlankNode() {
    return new TermText(
        TermKind.BLANK, ArrayUtils.addAll(scope, ("[" + anonymous++).getBytes(UTF_8)));
  }

  @Nullable TermText iri() {
    if (!in.accept('<')) {
      byte[] namespace = turtle ? namespace() : null;
      int start = in.position;
      return namespace != null && skipName() ? joined(TermKind.IRI, namespace, start) : null;
    }
    int start = in.position;
    if (!LETTER[in.peek()] || in.skip(SCHEME) != ':') {
      return null;
    }
    boolean fragment = false;
    for (int c = in.skip(IRI); c != '>'; c = in.skip(IRI)) {
      boolean plain =
          switch (c) {
            case '.' -> !(turtle && in.at(-1) == '/') && in.accept('.');
            case '#' -> !fragment && in.accept('#');
            case '%' ->
                HexFormat.isHexDigit(in.at(1)) && HexFormat.isHexDigit(in.at(2)) && in.accept('%');
            default -> in.acceptBeyondAscii();
          };
      fragment |= c == '#';
      if (!plain) {
        return null;
      }
    }
    return new TermText(TermKind.IRI, in.copy(start, in.position++));
  }

  private @Nullable String prefix() {
    int start = in.position;
    return skipPrefix() ? in.ascii(start, in.position - 1) : null;
  }

  private byte @Nullable [] namespace() {
    int start = in.position;
    if (!skipPrefix()) {
      return null;
    }
    int end = in.position - 1;
    int slot =
        (31 * in.bytes[start] + 7 * in.bytes[Math.max(start, end - 1)] + end - start)
            & (recent.length - 1);
    Namespace known = recent[slot];
    if (known == null
        || !Arrays.equals(in.bytes, start, end, known.prefix, 0, known.prefix.length)) {
      known = new Namespace(in.copy(start, end), prefixes.get(in.ascii(start, end)));
      recent[slot] = known;
    }
    return known.iri;
  }

  private boolean skipPrefix() {
    int start = in.position;
    if (LETTER[in.peek()]) {
      in.skip(NAME);
    }
    return (in.position == start || in.at(-1) != '.') && in.accept(':');
  }

  /** A full stop at its end belongs to the statement. */
  private boolean skipName() {
    int start = in.position;
    if (in.peek() != '.' && in.peek() != '-' && !AFTER_NAME[in.skip(NAME)]) {
      return false;
    }
    if (in.position > start && in.at(-1) == '.') {
      in.position--;
    }
    return AFTER_NAME[in.peek()] && (in.position == start || in.at(-1) != '.');
  }

  private TermText joined(TermKind kind, byte[] head, int start) {
    byte[] text = Arrays.copyOf(head, head.length + in.position - start);
    System.arraycopy(in.bytes, start, text, head.length, in.position - start);
    return new TermText(kind, text);
  }

  @Nullable TermText object() {
    int first = in.peek();
    if (first == '"') {
      return literal();
    } else if (turtle && (DIGIT[first] || first == '-')) {
      return number();
    } else if (turtle && (in.acceptWord("true") || in.acceptWord("false"))) {
      return inline(TermIds.ofBoolean(first == 't'));
    }
    return resource();
  }

  private @Nullable TermText number() {
    int start = in.position;
    in.accept('-');
    if (!DIGIT[in.peek()]) {
      return null;
    }
    boolean decimal = in.skip(DIGIT) == '.' && DIGIT[in.at(1)] && in.accept('.');
    if (!AFTER_NAME[in.skip(DIGIT)] || (in.peek() == '.' && NAME[in.at(1)])) {
      return null;
    }
    return of(
        NodeFactory.createLiteralDT(
            in.ascii(start, in.position),
            decimal ? XSDDatatype.XSDdecimal : XSDDatatype.XSDinteger));
  }

  private @Nullable TermText literal() {
    long line = in.line;
    int start = in.position;
    byte[] text = in.quoted();
    if (text == null || in.peek() == '"') {
      return null;
    } else if (in.accept('@')) {
      int tagStart = in.position;
      String tag = skipName() ? in.ascii(tagStart, in.position) : "";
      return LANGUAGE.matcher(tag).matches()
          ? of(NodeFactory.createLiteralLang(new String(text, UTF_8), tag))
          : null;
    } else if (!in.accept('^')) {
      return new TermText(TermKind.STRING, text);
    }
    TermText type = in.accept('^') ? iri() : null;
    if (type == null) {
      return null;
    } else if (Arrays.equals(type.bytes(), XSD_STRING)) {
      return new TermText(TermKind.STRING, text);
    }
    String lexical = new String(text, UTF_8);
    String datatype = new String(type.bytes(), UTF_8);
    long id = TermIds.inline(datatype, lexical);
    return id != TermIds.NONE
        ? inline(id)
        : of(
            profile.createTypedLiteral(
                lexical, NodeFactory.getType(datatype), line, in.column(start)));
  }

  private static TermText of(Node literal) {
    long id = TermIds.inline(literal);
    return id != TermIds.NONE ? inline(id) : TermText.of(literal);
  }

  /** A value that needs no dictionary has its id as its text. */
  private static TermText inline(long id) {
    return new TermText(TermKind.of(id), ByteBuffer.allocate(Long.BYTES).putLong(id).array());
  }
}
