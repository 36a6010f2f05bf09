package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * As many statements as fit in memory. Until {@link #resolve}, a term is its number in a buffer,
 * under the kind IRI for all texts, BLANK for labels or TRIPLE for triple terms; inline values have
 * their ids already.
 */
final class Chunk {
  /** What a statement costs beside its values: two sorts at a time. */
  private static final int SORT_BYTES = 48;

  /** A value, with the slack of a growing list. */
  private static final int VALUE_BYTES = 12;

  private final TermBuffer texts = new TermBuffer();
  private final TermBuffer labels = new TermBuffer();
  private final TermBuffer tripleTerms = new TermBuffer();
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
    return texts.footprint()
        + labels.footprint()
        + tripleTerms.footprint()
        + triples.footprint()
        + quads.footprint();
  }

  void add(RdfReader.Batch batch) {
    add(batch.texts(), this::number);
    add(batch.terms(), this::number);
  }

  private <T> void add(List<@Nullable T> terms, ToLongFunction<T> numbers) {
    for (int start = 0; start < terms.size(); start += 4) {
      LongArrayList[] columns = (terms.get(start + 3) == null ? triples : quads).columns;
      for (int column = 0; column < columns.length; column++) {
        T term = requireNonNull(terms.get(start + column));
        LongArrayList values = columns[column];
        // Subjects and graphs come in runs, and comparing is cheaper than hashing.
        boolean repeated =
            start > 0
                && (terms.get(start - 1) == null) == (columns.length == 3)
                && term.equals(terms.get(start + column - 4));
        values.add(repeated ? values.getLong(values.size() - 1) : numbers.applyAsLong(term));
      }
    }
  }

  private long number(TermText term) {
    return switch (term.kind()) {
      case BLANK -> TermKind.BLANK.id(labels.add(term));
      case INTEGER, BOOLEAN -> term.part(0);
      default -> TermKind.IRI.id(texts.add(term));
    };
  }

  private long number(Node term) {
    if (term.isBlank()) {
      byte[] label = term.getBlankNodeLabel().getBytes(UTF_8);
      return TermKind.BLANK.id(labels.add(new TermText(TermKind.BLANK, label)));
    }
    if (term.isTripleTerm()) {
      Triple triple = term.getTriple();
      return TermKind.TRIPLE.id(
          tripleTerms.add(
              TermText.ofTriple(
                  number(triple.getSubject()),
                  number(triple.getPredicate()),
                  number(triple.getObject()))));
    }
    long inline = TermIds.inline(term);
    return inline != TermIds.NONE ? inline : TermKind.IRI.id(texts.add(TermText.of(term)));
  }

  /** Replaces numbers by the store's ids. {@code last} says that no chunk follows. */
  void resolve(Transaction transaction, boolean last) {
    long[] textIds = transaction.dictionary().addAll(texts);
    long[] blankIds = BlankLabels.resolve(transaction, labels, last);
    long[] tripleIds = new long[tripleTerms.size()];
    LongUnaryOperator ids =
        number ->
            switch (TermKind.of(number)) {
              case IRI -> textIds[(int) TermKind.payload(number)];
              case BLANK -> blankIds[(int) TermKind.payload(number)];
              case TRIPLE -> tripleIds[(int) TermKind.payload(number)];
              default -> number;
            };
    resolveTripleTerms(transaction.dictionary(), tripleIds, ids);
    for (Columns statements : List.of(triples, quads)) {
      for (long[] column : statements.arrays()) {
        for (int row = 0; row < statements.size(); row++) {
          column[row] = ids.applyAsLong(column[row]);
        }
      }
    }
  }

  /** A text holds the ids of its parts, so each round adds the terms whose parts have theirs. */
  private void resolveTripleTerms(
      TermDictionary dictionary, long[] tripleIds, LongUnaryOperator ids) {
    int[] waiting = IntStream.range(0, tripleIds.length).toArray();
    while (waiting.length > 0) {
      int[] ready =
          Arrays.stream(waiting)
              .filter(
                  n ->
                      IntStream.range(0, 3)
                          .allMatch(i -> ids.applyAsLong(tripleTerms.text(n).part(i)) != 0))
              .toArray();
      TermBuffer batch = new TermBuffer();
      Arrays.stream(ready).forEach(number -> batch.add(tripleTerms.text(number).mapIds(ids)));
      long[] added = dictionary.addAll(batch);
      IntStream.range(0, ready.length).forEach(i -> tripleIds[ready[i]] = added[i]);
      waiting = Arrays.stream(waiting).filter(number -> tripleIds[number] == 0).toArray();
    }
  }
}
