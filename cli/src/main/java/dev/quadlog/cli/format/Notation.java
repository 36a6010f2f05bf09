package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.datalog.Rows;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * How a format writes a term. Most terms are IRIs and strings with nothing to escape, which are
 * their stored bytes between two marks.
 */
final class Notation {
  /** Those that begin the control characters above ASCII, and the two non-characters. */
  private static final int[] RISKY_BYTES = {0x7F, 0xC2, 0xEF};

  private final Marks iri;
  private final Marks string;
  private final Function<Node, String> general;

  /**
   * What stands around a text, unless it has a control character or one of the {@code special}
   * ones.
   */
  static final class Marks {
    private final byte[] before;
    private final byte[] after;
    private final boolean[] escaped = new boolean[256];

    Marks(String before, String after, String special) {
      this.before = before.getBytes(UTF_8);
      this.after = after.getBytes(UTF_8);
      Arrays.fill(escaped, 0, ' ', true);
      IntStream.concat(special.chars(), Arrays.stream(RISKY_BYTES)).forEach(c -> escaped[c] = true);
    }

    private byte @Nullable [] around(byte @Nullable [] text) {
      if (text == null || text.length == 0) {
        return null;
      }
      boolean special = false;
      for (byte b : text) {
        special |= escaped[b & 0xFF];
      }
      if (special) {
        return null;
      }
      byte[] marked = Arrays.copyOf(before, before.length + text.length + after.length);
      System.arraycopy(text, 0, marked, before.length, text.length);
      System.arraycopy(after, 0, marked, before.length + text.length, after.length);
      return marked;
    }
  }

  Notation(Marks iri, Marks string, Function<Node, String> general) {
    this.iri = iri;
    this.string = string;
    this.general = general;
  }

  /** With the marks of N-Triples. */
  static Notation likeTurtle(Function<Node, String> general) {
    return new Notation(
        new Marks("<", ">", "\"\\ <>{}|^`"), new Marks("\"", "\"", "\"\\"), general);
  }

  /** No bytes if the variable is unbound. */
  byte[] encode(Rows rows, int column) {
    byte[] plain = iri.around(rows.iri(column));
    plain = plain != null ? plain : string.around(rows.string(column));
    if (plain != null) {
      return plain;
    }
    Node term = rows.get(column);
    return term == null ? new byte[0] : general.apply(term).getBytes(UTF_8);
  }
}
