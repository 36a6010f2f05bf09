package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.SpillFile;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.RelationBuilder;
import dev.quadlog.storage.term.TermBatch;
import dev.quadlog.storage.term.TermBuffer;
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
 * As many statements as fit in memory. Until it is resolved, a term is its number in a buffer,
 * under the kind IRI for all texts, BLANK for labels or TRIPLE for triple terms; inline values have
 * their ids already.
 */
final class Chunk {

  /** A value, with the slack of a growing list. */
  private static final int VALUE_BYTES = 12;

  private TermBuffer texts = new TermBuffer();
  private TermBuffer labels = new TermBuffer();
  private TermBuffer tripleTerms = new TermBuffer();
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
      return (long) size() * (RelationBuilder.SORT_BYTES + VALUE_BYTES * columns.length);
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
    if (term.kind().isInline()) {
      return term.part(0);
    }
    return term.kind() == TermKind.BLANK
        ? TermKind.BLANK.id(labels.add(term))
        : TermKind.IRI.id(texts.add(term));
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

  /** Gives the blank nodes their ids. {@code last} says that no chunk follows. */
  void resolveBlankNodes(Transaction transaction, boolean last) {
    long[] blankIds = BlankLabels.resolve(transaction, labels, last);
    LongUnaryOperator ids =
        number -> TermKind.BLANK.has(number) ? blankIds[(int) TermKind.payload(number)] : number;
    TermBuffer resolved = new TermBuffer();
    IntStream.range(0, tripleTerms.size())
        .forEach(n -> resolved.add(tripleTerms.text(n).mapIds(ids)));
    tripleTerms = resolved;
    labels = new TermBuffer();
    // In the first chunk of a first load, the numbers are the ids.
    if (IntStream.range(0, blankIds.length).anyMatch(n -> blankIds[n] != TermKind.BLANK.id(n))) {
      replaceAll(ids);
    }
  }

  /** The number of different IRIs and literals. */
  int texts() {
    return texts.size();
  }

  /** Gives back the memory of the statements. */
  void clear() {
    for (Columns statements : List.of(triples, quads)) {
      Arrays.setAll(statements.columns, unused -> new LongArrayList());
    }
    tripleTerms = new TermBuffer();
  }

  /** The IRIs and literals by their numbers. The chunk forgets them. */
  TermBatch takeTexts() {
    TermBatch taken = texts;
    texts = new TermBuffer();
    return taken;
  }

  /** Writes the statements and the triple terms. */
  SpillFile.Region writeTo(SpillFile file) {
    SpillFile.Writer out = file.append();
    for (Columns statements : List.of(triples, quads)) {
      out.putInt(statements.size());
      Arrays.stream(statements.columns).forEach(column -> column.forEach(out::putLong));
    }
    IntStream.range(0, tripleTerms.size()).forEach(n -> tripleTerms.text(n).writeTo(out));
    return out.finish();
  }

  /** Becomes a chunk that was {@link #writeTo written} earlier. */
  void replaceBy(SpillFile.Reader in) {
    clear();
    for (Columns statements : List.of(triples, quads)) {
      int size = in.getInt();
      for (LongArrayList column : statements.columns) {
        column.size(size);

        Arrays.setAll(column.elements(), unused -> in.getLong());
      }
    }
    while (in.hasMore()) {
      tripleTerms.add(TermText.readFrom(in));
    }
  }

  /** Gives all other terms their ids, from those of the {@link #takeTexts texts}. */
  void resolveTexts(long[] textIds, TermDictionary dictionary) {
    long[] tripleIds = new long[tripleTerms.size()];
    LongUnaryOperator ids =
        number ->
            switch (TermKind.of(number)) {
              case IRI -> textIds[(int) TermKind.payload(number)];
              case TRIPLE -> tripleIds[(int) TermKind.payload(number)];
              default -> number;
            };
    resolveTripleTerms(dictionary, tripleIds, ids);
    replaceAll(ids);
  }

  private void replaceAll(LongUnaryOperator ids) {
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
