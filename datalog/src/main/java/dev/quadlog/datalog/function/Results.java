package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TextBuffer;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.BooleanValue;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.FloatingNumber;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * The results of an expression for the rows of a batch. A row has an id, or one of the negative
 * codes for an error or for a computed value that has no id yet. So nothing is looked up in the
 * dictionary before a result leaves the expression.
 */
final class Results {
  static final long ERROR = TermIds.NONE;

  /** A string whose bytes are in the buffer. */
  static final long TEXT = -2;

  static final long DOUBLE = -3;

  /** Any other value, as an object. */
  static final long VALUE = -4;

  /** The results would take too much memory, and must be computed for fewer rows at a time. */
  static final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooLarge() {
      super(null, null, false, false);
    }
  }

  private static final int MAX_BYTES = 1 << 20;
  private static final long[] NO_IDS = {};

  final Terms terms;

  /** The id or the code of each row. */
  long[] ids = NO_IDS;

  private int size;

  /** The bits of a double, or where a text starts and ends. */
  private long[] details = NO_IDS;

  /** A value, or the tag of a text. */
  private @Nullable Object[] objects = {};

  private long objectBytes;
  private @Nullable TextBuffer buffer;
  private @Nullable Text view;
  private @Nullable TermTexts stored;
  private @Nullable RecentTexts recent;

  Results(Terms terms) {
    this.terms = terms;
  }

  /** Makes room for new results, and returns itself. */
  Results reset(int rows) {
    size = rows;
    ids =
        ids.length < rows
            ? new long[Math.max(rows, Math.min(Batch.MAX_ROWS, 2 * ids.length))]
            : ids;
    objectBytes = 0;
    if (buffer != null) {
      buffer.clear();
    }
    return this;
  }

  /** Shows a column as it is. Such results are never {@link #reset}. */
  Results show(long[] column, int rows) {
    ids = column;
    size = rows;
    return this;
  }

  /** False for an error and for the reserved values. */
  boolean isTerm(int row) {
    return ids[row] > TermIds.DEFAULT_GRAPH || ids[row] < ERROR;
  }

  /** False for an error and for unbound. */
  boolean isBound(int row) {
    return ids[row] > TermIds.UNBOUND || ids[row] < ERROR;
  }

  /** The kind of a term. A computed literal has that of its class: string or typed. */
  TermKind kind(int row) {
    if (ids[row] >= 0) {
      return TermKind.of(ids[row]);
    } else if (ids[row] == TEXT) {
      return tag(row).length > 0 ? TermKind.LANGUAGE_STRING : TermKind.STRING;
    }
    return ids[row] == VALUE && value(row).toNode().isURI() ? TermKind.IRI : TermKind.TYPED;
  }

  /** The id by which the store and the rest of the run know a result, or {@link #ERROR}. */
  long id(int row) {
    long id = ids[row];
    if (id >= ERROR) {
      return terms.inStoredFormat(id);
    } else if (id != TEXT) {
      return terms.id(value(row));
    }
    recent = recent != null ? recent : new RecentTexts(terms);
    return recent.id(computedText(row));
  }

  /** The value of a term. */
  Value value(int row) {
    long id = ids[row];
    if (id == TEXT) {
      return new StringValue(computedText(row).toString(), new String(tag(row), UTF_8));
    } else if (id == DOUBLE) {
      return FloatingNumber.ofDouble(toDouble(row));
    }
    return id == VALUE ? (Value) requireNonNull(objects[row]) : terms.value(id);
  }

  /** Whether it is a number that {@link #toDouble} can read. */
  boolean isPrimitive(int row) {
    return ids[row] == DOUBLE || (ids[row] > 0 && TermKind.of(ids[row]).isNumber());
  }

  /** Whether it is an {@code xsd:double} that {@link #toDouble} can read. */
  boolean isDouble(int row) {
    return ids[row] == DOUBLE || TermKind.DOUBLE.has(ids[row]);
  }

  double toDouble(int row) {
    return ids[row] == DOUBLE
        ? Double.longBitsToDouble(details[row])
        : InlineNumbers.toDouble(ids[row]);
  }

  /** The text of a string, or null for any other result. It is good until the next text is read. */
  @Nullable Text string(int row) {
    return ids[row] == TEXT ? computedText(row) : ids[row] > 0 ? stored().string(ids[row]) : null;
  }

  /** Likewise for a string without a language. */
  @Nullable Text simple(int row) {
    Text text = string(row);
    return text == null || text.hasTag() ? null : text;
  }

  /** Likewise the text of any IRI or literal. */
  @Nullable Text lexicalForm(int row) {
    if (ids[row] >= ERROR) {
      return ids[row] > 0 ? stored().lexicalForm(ids[row]) : null;
    } else if (ids[row] == TEXT) {
      return computedText(row);
    }
    Node term = value(row).toNode();
    return stored().of(term.isURI() ? term.getURI() : term.getLiteralLexicalForm());
  }

  /** The effective boolean value, as the id of a boolean or as an error. */
  long truth(int row) {
    long id = ids[row];
    if (id == TermIds.TRUE || id == TermIds.FALSE) {
      return id;
    }
    try {
      return isTerm(row) ? TermIds.ofBoolean(BooleanValue.effective(value(row))) : ERROR;
    } catch (ValueError e) {
      return ERROR;
    }
  }

  /** Sets an id, and says whether there was one. */
  boolean set(int row, long id) {
    ids[row] = id;
    return id != ERROR;
  }

  boolean set(int row, boolean truth) {
    return set(row, TermIds.ofBoolean(truth));
  }

  boolean setDouble(int row, double number) {
    return set(row, DOUBLE, Double.doubleToRawLongBits(number), null);
  }

  void set(int row, Value value) {
    if (value instanceof BooleanValue truth) {
      set(row, truth.value());
    } else if (value instanceof StringValue string) {
      byte[] bytes = string.text().getBytes(UTF_8);
      setText(row, bytes, 0, bytes.length, string.tag().getBytes(UTF_8));
    } else if (value instanceof FloatingNumber number && number.type() == XsdType.DOUBLE) {
      setDouble(row, number.value());
    } else if (!(value instanceof ExactNumber number && set(row, number.inline()))) {
      // Only a number, an IRI or a literal of an unknown type can be long.
      objectBytes += value instanceof Opaque ? value.canonical().length() : 0;
      set(row, VALUE, 0, value);
    }
  }

  boolean setText(int row, byte[] bytes, int from, int to, byte[] tag) {
    int start = buffer().size();
    buffer().append(bytes, from, to);
    return endText(row, start, tag);
  }

  /** Where a text is assembled before {@link #endText}. */
  TextBuffer buffer() {
    buffer = buffer != null ? buffer : new TextBuffer();
    return buffer;
  }

  /** Sets the text that reaches from a place in the buffer to its end. */
  boolean endText(int row, int start, byte[] tag) {
    return set(row, TEXT, ((long) start << Integer.SIZE) | buffer().size(), tag);
  }

  /** Takes a result from other results. */
  void copy(int row, Results from, int fromRow) {
    long id = from.ids[fromRow];
    if (id >= ERROR) {
      ids[row] = id;
    } else if (id == TEXT) {
      Text text = from.computedText(fromRow);
      setText(row, text.bytes, text.start, text.end, text.tag);
    } else {
      set(row, id, from.details[fromRow], from.objects[fromRow]);
    }
  }

  private boolean set(int row, long code, long detail, @Nullable Object object) {
    if (details.length < size) {
      details = new long[ids.length];
      objects = new Object[ids.length];
    }
    if (size > 1 && objectBytes + (buffer == null ? 0 : buffer.size()) > MAX_BYTES) {
      throw new TooLarge();
    }
    ids[row] = code;
    details[row] = detail;
    objects[row] = object;
    return true;
  }

  private byte[] tag(int row) {
    return (byte[]) requireNonNull(objects[row]);
  }

  private Text computedText(int row) {
    view = view != null ? view : new Text();
    return view.set(
        buffer().bytes(), (int) (details[row] >>> Integer.SIZE), (int) details[row], tag(row));
  }

  private TermTexts stored() {
    stored = stored != null ? stored : new TermTexts(terms);
    return stored;
  }
}
