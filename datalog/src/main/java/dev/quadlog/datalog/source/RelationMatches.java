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
    width = path.width();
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
  }

  @Override
  public void find(Batch rows) {
    input = rows;
    order = sort.order(rows.columns(probed), rows.size());
    position = 0;
    matching = false;
  }

  @Override
  public int next(Batch output, int[] origins, int room) {
    int size = 0;
    while (size < room && (matching || findMatch())) {
      if (sifts && !counts()) {
        matching = cursor.next() && cursor.startsWith(key, prefix);
        continue;
      }
      int count =
          sifts || width < targets.length ? 1 : Math.min(room - size, cursor.run(key, prefix));
      copy(cursor, count, output, size);
      Arrays.fill(origins, size, size + count, row);
      size += count;
      matching = width > prefix && advance(count) && cursor.startsWith(key, prefix);
    }
    return size;
  }

  private void copy(IndexCursor from, int count, Batch output, int offset) {
    for (int i = prefix; i < width; i++) {
      if (targets[i] >= 0) {
        from.copy(i, count, output.column(targets[i]), offset);
      }
    }
  }

  private boolean findMatch() {
    while (position < input.size()) {
      row = order[position++];
      for (int i = 0; i < prefix; i++) {
        key[i] = binding.value(columns[i], input, row);
      }
      if (cursor.find(key, prefix)) {
        return true;
      }
    }
    return false;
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

  private boolean advance(int count) {
    if (width == targets.length) {
      return cursor.advance(count);
    }
    for (int i = 0; i < width; i++) {
      tuple[i] = cursor.get(i);
    }
    return cursor.skip(tuple, width);
  }

  @Override
  public Optional<Supplier<Reader>> share() {
    if (sifts || width < targets.length || width == prefix) {
      return Optional.empty();
    }
    find(Batch.unit());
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
    if (room == 0 || !(matching || findMatch())) {
      return 0;
    }
    int count = Math.min(room, cursor.run(key, prefix));
    own.moveTo(cursor);
    matching = cursor.advance(count) && cursor.startsWith(key, prefix);
    return count;
  }
}
