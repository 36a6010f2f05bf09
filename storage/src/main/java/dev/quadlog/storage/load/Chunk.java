package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * As many statements as fit in memory. Until {@link #resolve}, a term is its number in a buffer,
 * under the kind IRI for all texts or BLANK for labels; inline values have their ids already.
 */
final class Chunk {
  /** What a statement costs beside its values: two sorts at a time. */
  private static final int SORT_BYTES = 48;

  /** A value, with the slack of a growing list. */
  private static final int VALUE_BYTES = 12;

  private final TermBuffer texts = new TermBuffer();
  private final TermBuffer labels = new TermBuffer();
  private final Columns triples = new Columns(3);
  private final Columns quads = new Columns(4);

  /** Statements of one arity. */
  static final class Columns {
    private final LongArrayList[] columns;

    private Columns(int arity) {
      columns = new LongArrayList[arity];
      Arrays.setAll(columns, unused -> new LongArrayList());
    }

    int size() {
      return columns[0].size();
    }

    long[][] arrays() {
      return Arrays.stream(columns).map(LongArrayList::elements).toArray(long[][]::new);
    }

    private long footprint() {
      return (long) size() * (SORT_BYTES + VALUE_BYTES * columns.length);
    }
  }

  Columns triples() {
    return triples;
  }

  Columns quads() {
    return quads;
  }

  long footprint() {
    return texts.footprint() + labels.footprint() + triples.footprint() + quads.footprint();
  }

  void add(RdfReader.Batch batch) {
    List<@Nullable Node> terms = batch.terms();
    for (int start = 0; start < terms.size(); start += 4) {
      LongArrayList[] columns = (terms.get(start + 3) == null ? triples : quads).columns;
      for (int column = 0; column < columns.length; column++) {
        Node term = requireNonNull(terms.get(start + column));
        LongArrayList values = columns[column];
        // Subjects and graphs come in runs, and comparing is cheaper than hashing.
        boolean repeated =
            start > 0
                && (terms.get(start - 1) == null) == (columns.length == 3)
                && term.equals(terms.get(start + column - 4));
        values.add(repeated ? values.getLong(values.size() - 1) : number(term, batch.document()));
      }
    }
  }

  private long number(Node term, int document) {
    if (term.isBlank()) {
      byte[] label = (document + ":" + term.getBlankNodeLabel()).getBytes(UTF_8);
      return TermKind.BLANK.id(labels.add(new TermText(TermKind.BLANK, label)));
    }
    long inline = TermIds.inline(term);
    return inline != TermIds.NONE ? inline : TermKind.IRI.id(texts.add(TermText.of(term)));
  }

  /** Replaces numbers by the store's ids. {@code last} says that no chunk follows. */
  void resolve(Transaction transaction, boolean last) {
    long[] textIds = transaction.dictionary().addAll(texts);
    long[] blankIds = BlankLabels.resolve(transaction, labels, last);
    for (Columns statements : List.of(triples, quads)) {
      for (long[] column : statements.arrays()) {
        for (int row = 0; row < statements.size(); row++) {
          TermKind kind = TermKind.of(column[row]);
          if (kind == TermKind.IRI || kind == TermKind.BLANK) {
            long[] ids = kind == TermKind.IRI ? textIds : blankIds;
            column[row] = ids[(int) TermKind.payload(column[row])];
          }
        }
      }
    }
  }
}
