package dev.quadlog.datalog.source;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Reader;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Searches a stored index in ascending order of the rows, which is a merge if they come so. */
final class RelationMatches implements Matches {
  /** A merge decodes a block if at least so many further rows fall into it. */
  private static final int DENSE = 6;

  private final Index index;
  private final IndexCursor cursor;
  private final Binding binding;
  private final int prefix;
  private final int width;

  /** These are by position in the index. */
  private final int[] columns;

  private final int[] targets;
  private final long[] key;
  private final long[] tuple;

  /** The columns of the rows that the prefix reads. */
  private final int[] probed;

  /** The known columns that the index does not start with. */
  private final int[] residue;

  private final @Nullable Predicate<long[]> hidden;

  /** Whether each tuple of a range must be looked at. */
  private final boolean sifts;

  private final boolean weighs;

  /** Set if one value is looked up, after all constants. */
  private final @Nullable BlockMerge merge;

  /** Those values in ascending order. */
  private final Batch probes = new Batch(1);

  private final RadixSort sort = new RadixSort();
  private Batch input = Batch.unit();
  private int[] order = {};
  private int position = Integer.MAX_VALUE;
  private int row;

  /** Whether the cursor is on a tuple for {@code row} that has not been handed on. */
  private boolean matching;

  /** The tuples that pass the test {@code hidden} do not count. */
  RelationMatches(
      Relation relation, AccessPath path, Binding binding, @Nullable Predicate<long[]> hidden) {
    this.binding = binding;
    this.hidden = hidden;
    index = relation.indexes().get(path.order());
    cursor = index.cursor();
    prefix = path.prefix();
    weighs = path.weighs();
    int arity = binding.arity();
    columns = new int[arity];
    targets = new int[arity];
    IntArrayList inputs = new IntArrayList(arity);
    IntArrayList unchecked = new IntArrayList(arity);
    for (int i = 0; i < arity; i++) {
      columns[i] = index.column(i);
      targets[i] = binding.output(columns[i]);
      if (i < prefix && binding.input(columns[i]) >= 0) {
        inputs.add(binding.input(columns[i]));
      } else if (i >= prefix && binding.isKnown(columns[i])) {
        unchecked.add(columns[i]);
      }
    }
    probed = inputs.toIntArray();
    residue = unchecked.toIntArray();
    key = new long[prefix];
    tuple = new long[arity];
    sifts = hidden != null || residue.length > 0;
    width = sifts && weighs ? arity : path.width();
    boolean merges = !sifts && probed.length == 1 && binding.input(columns[prefix - 1]) >= 0;
    merge = merges ? new BlockMerge(prefix - 1, width, targets) : null;
  }

  @Override
  public void find(Batch rows) {
    input = rows;
    order = sort.order(rows.columns(probed), rows.size());
    position = 0;
    matching = false;
    if (merge != null) {
      long[] values = rows.column(probed[0]);
      long[] sorted = probes.resize(rows.size()).column(0);
      for (int i = 0; i < rows.size(); i++) {
        sorted[i] = values[order[i]];
      }
    }
  }

  @Override
  public int next(Batch output, int[] origins, int room) {
    if (weighs) {
      output.weigh();
    }
    int size = 0;
    while (size < room && (matching || position < input.size())) {
      if (!matching) {
        size = startRow(output, origins, size, room);
      } else if (sifts && !counts()) {
        matching = cursor.next() && cursor.startsWith(key, prefix);
      } else {
        int count =
            sifts || width < targets.length ? 1 : Math.min(room - size, cursor.run(key, prefix));
        copy(cursor, count, output, size);
        Arrays.fill(origins, size, size + count, row);
        matching = advance(count, output.weights(), size) && cursor.startsWith(key, prefix);
        size += count;
      }
    }
    return size;
  }

  /**
   * Finds the first match of the next row, or merges many rows at once. Returns the size of the
   * output.
   */
  private int startRow(Batch output, int[] origins, int size, int room) {
    if (!seek()) {
      return size;
    }
    if (merge != null && position + DENSE < input.size()) {
      int tuples = cursor.run(key, prefix - 1);
      if (probes.column(0)[position + DENSE] < cursor.get(prefix - 1, tuples - 1)) {
        merge.probe = position;
        int filled = merge.run(cursor, tuples, probes, output, origins, size, room);
        for (int i = size; i < filled; i++) {
          origins[i] = order[origins[i]];
        }
        if (merge.probe > position) {
          position = merge.probe;
          return filled;
        }
      }
    }
    position++;
    matching = cursor.startsWith(key, prefix);
    return size;
  }

  /**
   * Moves the cursor to the next row's key. If nothing follows that, no later row has a match
   * either.
   */
  private boolean seek() {
    row = order[position];
    for (int i = 0; i < prefix; i++) {
      key[i] = binding.value(columns[i], input, row);
    }
    boolean found =
        cursor.seek(key, prefix) && (merge == null || cursor.startsWith(key, prefix - 1));
    position = found ? position : input.size();
    return found;
  }

  private void copy(IndexCursor from, int count, Batch output, int offset) {
    for (int i = prefix; i < width; i++) {
      if (targets[i] >= 0) {
        from.copy(i, count, output.column(targets[i]), offset);
      }
    }
  }

  /** Whether the tuple at the cursor is a match. */
  private boolean counts() {
    for (int i = 0; i < tuple.length; i++) {
      tuple[columns[i]] = cursor.get(i);
    }
    for (int column : residue) {
      if (tuple[column] != binding.value(column, input, row)) {
        return false;
      }
    }
    return hidden == null || !hidden.test(tuple);
  }

  /**
   * Moves past the tuples that were just copied to a place of the output, and past their repeats.
   */
  private boolean advance(int count, long @Nullable [] weights, int at) {
    if (weights == null && width == prefix) {
      return false;
    }
    if (width == targets.length) {
      if (weights != null) {
        Arrays.fill(weights, at, at + count, 1);
      }
      return cursor.advance(count);
    }
    for (int i = 0; i < width; i++) {
      tuple[i] = cursor.get(i);
    }
    if (weights == null) {
      return cursor.skip(tuple, width);
    }
    weights[at] = cursor.pass(tuple, width, Long.MAX_VALUE);
    return cursor.hasTuple();
  }

  @Override
  public Optional<Supplier<Reader>> share() {
    if (sifts || weighs || width < targets.length || width == prefix) {
      return Optional.empty();
    }
    find(Batch.unit());
    matching = seek() && cursor.startsWith(key, prefix);
    return Optional.of(
        () -> {
          IndexCursor own = index.cursor();
          return (output, room) -> read(own, output, room);
        });
  }

  private @Nullable Batch read(IndexCursor own, Batch output, int room) {
    output.resize(room);
    int size = 0;
    for (int count = claim(own, room); count > 0; count = claim(own, room - size)) {
      copy(own, count, output, size);
      size += count;
    }
    return size == 0 ? null : output.resize(size);
  }

  /** Moves another cursor to the next tuples of one block, and this one's cursor past them. */
  private synchronized int claim(IndexCursor own, int room) {
    if (room == 0 || !matching) {
      return 0;
    }
    int count = Math.min(room, cursor.run(key, prefix));
    own.moveTo(cursor);
    matching = cursor.advance(count) && cursor.startsWith(key, prefix);
    return count;
  }
}
