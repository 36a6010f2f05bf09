package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import dev.quadlog.storage.term.TextBuffer;
import dev.quadlog.storage.value.StringValue;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads the texts of terms that have ids into one buffer. It keeps the last, so a constant is read
 * once.
 */
final class TermTexts {
  private final Terms terms;
  private final TextBuffer buffer = new TextBuffer();
  private final Text text = new Text();
  private long current = TermIds.NONE;

  /** The last language or datatype. Texts that share it share the array. */
  private byte[] qualifier = Text.NO_TAG;

  private boolean ofStrings;

  TermTexts(Terms terms) {
    this.terms = terms;
  }

  /** Null unless the term is a string, with or without a language. */
  @Nullable Text string(long id) {
    TermKind kind = TermKind.of(id);
    if (kind == TermKind.STRING || kind == TermKind.LANGUAGE_STRING) {
      return read(id);
    }
    return kind == TermKind.TYPED && read(id) != null && ofStrings ? text : null;
  }

  /** Null unless the term is an IRI or a literal. */
  @Nullable Text lexicalForm(long id) {
    TermKind kind = TermKind.of(id);
    return kind.isSortable() ? read(id) : kind.isInline() ? of(TermIds.lexicalForm(id)) : null;
  }

  Text of(String given) {
    current = TermIds.NONE;
    byte[] bytes = given.getBytes(UTF_8);
    return text.set(bytes, 0, bytes.length, Text.NO_TAG);
  }

  private Text read(long id) {
    if (id == current) {
      return text;
    }
    current = id;
    buffer.clear();
    terms.copy(id, buffer);
    byte[] bytes = buffer.bytes();
    boolean tagged = TermKind.LANGUAGE_STRING.has(id);
    if (!tagged && !TermKind.TYPED.has(id)) {
      return text.set(bytes, 0, buffer.size(), Text.NO_TAG);
    }
    int end = ArrayUtils.indexOf(bytes, TermText.SEPARATOR);
    if (!Arrays.equals(bytes, 0, end, qualifier, 0, qualifier.length)) {
      qualifier = Arrays.copyOf(bytes, end);
      ofStrings = StringValue.isSubtype(new String(qualifier, UTF_8));
    }
    return text.set(bytes, end + 1, buffer.size(), tagged ? qualifier : Text.NO_TAG);
  }
}
