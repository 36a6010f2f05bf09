package dev.quadlog.storage.term;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SpillFile;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.jena.datatypes.TypeMapper;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.TextDirection;
import org.jspecify.annotations.Nullable;

/**
 * A term in the form that the dictionary stores.
 *
 * <pre>
 * IRI, STRING       the text in UTF-8
 * LANGUAGE_STRING   tag ["--" direction] 0xFF text
 * TYPED             datatype IRI 0xFF text
 * TRIPLE            the ids of subject, predicate and object, big-endian
 * LABELLED_NULL     depth:u32 function 0xFF, then the ids of its arguments
 * </pre>
 *
 * <p>The separator is a byte that UTF-8 never uses. Bytes compare as code points do.
 */
public final class TermText implements Comparable<TermText> {
  /** Ends the language or the datatype of a literal. */
  public static final byte SEPARATOR = (byte) 0xFF;

  private final TermKind kind;
  private final byte[] bytes;

  public TermText(TermKind kind, byte[] bytes) {
    this.kind = kind;
    this.bytes = bytes;
  }

  /** The text of an IRI or a literal. */
  public static TermText of(Node term) {
    if (term.isURI()) {
      return new TermText(TermKind.IRI, utf8(term.getURI()));
    }
    byte[] text = utf8(term.getLiteralLexicalForm());
    String language = term.getLiteralLanguage();
    if (!language.isEmpty()) {
      TextDirection direction = term.getLiteralBaseDirection();
      String tag = direction == null ? language : language + "--" + direction.direction();
      return new TermText(TermKind.LANGUAGE_STRING, join(utf8(tag), text));
    }
    String datatype = term.getLiteralDatatypeURI();
    return datatype.equals(XSDDatatype.XSDstring.getURI())
        ? new TermText(TermKind.STRING, text)
        : new TermText(TermKind.TYPED, join(utf8(datatype), text));
  }

  /** The text of an {@code xsd:string}. */
  public static TermText ofString(String text) {
    return new TermText(TermKind.STRING, utf8(text));
  }

  /** The text of a string from some UTF-8, and a tag that is empty if it has no language. */
  public static TermText ofString(byte[] utf8, int from, int to, byte[] tag) {
    byte[] text = Arrays.copyOfRange(utf8, from, to);
    return tag.length == 0
        ? new TermText(TermKind.STRING, text)
        : new TermText(TermKind.LANGUAGE_STRING, join(tag, text));
  }

  /** The text of a triple term. */
  public static TermText ofTriple(long subject, long predicate, long object) {
    ByteBuffer ids = ByteBuffer.allocate(3 * Long.BYTES);
    return new TermText(
        TermKind.TRIPLE, ids.putLong(subject).putLong(predicate).putLong(object).array());
  }

  /** The text of a labelled null: the value of a Skolem function. */
  public static TermText ofNull(String function, long[] arguments, int depth) {
    byte[] name = utf8(function);
    ByteBuffer text =
        ByteBuffer.allocate(Integer.BYTES + name.length + 1 + arguments.length * Long.BYTES);
    text.putInt(depth).put(name).put(SEPARATOR).asLongBuffer().put(arguments);
    return new TermText(TermKind.LABELLED_NULL, text.array());
  }

  /** The depth that a labelled null was given. */
  public int depth() {
    return ByteBuffer.wrap(bytes).getInt();
  }

  /** One of the three ids of a triple term. */
  public long part(int position) {
    return ByteBuffer.wrap(bytes).getLong(position * Long.BYTES);
  }

  /** The ids in the text of a triple term or a labelled null. */
  public long[] ids() {
    long[] ids = new long[(bytes.length - idsStart()) / Long.BYTES];
    ByteBuffer.wrap(bytes).position(idsStart()).asLongBuffer().get(ids);
    return ids;
  }

  /** With other {@link #ids}. */
  public TermText mapIds(LongUnaryOperator mapping) {
    ByteBuffer mapped = ByteBuffer.wrap(bytes.clone());
    mapped.position(idsStart()).asLongBuffer().put(Arrays.stream(ids()).map(mapping).toArray());
    return new TermText(kind, mapped.array());
  }

  private int idsStart() {
    if (kind != TermKind.LABELLED_NULL) {
      return kind == TermKind.TRIPLE ? 0 : bytes.length;
    }
    int end = Integer.BYTES;
    while (bytes[end] != SEPARATOR) {
      end++;
    }
    return end + 1;
  }

  public TermKind kind() {
    return kind;
  }

  /** The bytes themselves, not a copy. */
  public byte[] bytes() {
    return bytes;
  }

  /** MurmurHash3 (x64, 128 bits) with the kind's code as seed. Part of the stored format. */
  public long[] hash() {
    return MurmurHash3.hash128x64(bytes, 0, bytes.length, kind.code());
  }

  /** The term. {@code parts} decodes those inside a triple term. */
  public Node toNode(LongFunction<Node> parts) {
    if (kind == TermKind.TRIPLE) {
      return NodeFactory.createTripleTerm(
          parts.apply(part(0)), parts.apply(part(1)), parts.apply(part(2)));
    }
    if (kind == TermKind.IRI) {
      return NodeFactory.createURI(new String(bytes, UTF_8));
    }
    if (kind == TermKind.STRING) {
      return NodeFactory.createLiteralString(new String(bytes, UTF_8));
    }
    return kind == TermKind.LANGUAGE_STRING
        ? NodeFactory.createLiteralLang(lexicalForm(), qualifier())
        : NodeFactory.createLiteralDT(
            lexicalForm(), TypeMapper.getInstance().getSafeTypeByName(qualifier()));
  }

  /** Where the IRI or the lexical form starts in the bytes. */
  public int lexicalStart() {
    return kind == TermKind.LANGUAGE_STRING || kind == TermKind.TYPED
        ? ArrayUtils.indexOf(bytes, SEPARATOR) + 1
        : 0;
  }

  /** The IRI, or the lexical form of a literal. */
  public String lexicalForm() {
    int start = lexicalStart();
    return new String(bytes, start, bytes.length - start, UTF_8);
  }

  /** The language with its direction, or the datatype. It is empty for an IRI or a string. */
  public String qualifier() {
    return new String(bytes, 0, Math.max(0, lexicalStart() - 1), UTF_8);
  }

  public void writeTo(SpillFile.Writer out) {
    out.putInt(kind.code());
    out.putBytes(bytes);
  }

  public static TermText readFrom(SpillFile.Reader in) {
    return new TermText(TermKind.of((long) in.getInt() << TermKind.SHIFT), in.getBytes());
  }

  /** The order of the dictionary's head: by kind, and then by the bytes. */
  @Override
  public int compareTo(TermText other) {
    return kind != other.kind
        ? kind.compareTo(other.kind)
        : Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TermText text && kind == text.kind && Arrays.equals(bytes, text.bytes);
  }

  @Override
  public int hashCode() {
    return 31 * kind.code() + Arrays.hashCode(bytes);
  }

  /** False if the text holds half a surrogate pair, which UTF-8 cannot express. */
  public static boolean isUnicode(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))
          && !Character.isSupplementaryCodePoint(text.codePointAt(i++))) {
        return false;
      }
    }
    return true;
  }

  private static byte[] utf8(String text) {
    if (!isUnicode(text)) {
      throw new QuadlogException("a term holds half of a surrogate pair, which is not Unicode");
    }
    return text.getBytes(UTF_8);
  }

  private static byte[] join(byte[] qualifier, byte[] text) {
    ByteBuffer joined = ByteBuffer.allocate(qualifier.length + 1 + text.length);
    return joined.put(qualifier).put(SEPARATOR).put(text).array();
  }
}
