package dev.quadlog.storage.load;

import dev.quadlog.common.RadixSort;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermBatch;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Gives a label the same blank node in every chunk of a load. Between chunks a label is remembered
 * by 126 bits of its hash, much as RIOT itself does; a load of one chunk writes none.
 */
final class BlankLabels {
  private BlankLabels() {}

  static long[] resolve(Transaction transaction, TermBatch labels, boolean last) {
    Relation known = transaction.blankLabels();
    int size = labels.size();
    if (last && known.size() == 0) {
      long first = transaction.dictionary().newBlankNodes(size);
      return LongStream.range(first, first + size).toArray();
    }
    long[][] columns = new long[3][size];
    for (int number = 0; number < size; number++) {
      long[] hash = labels.text(number).hash();
      columns[0][number] = hash[0] >>> 1;
      columns[1][number] = hash[1] >>> 1;
    }
    long[] ids = columns[2];
    Arrays.fill(ids, TermIds.NONE);
    if (known.size() > 0) {
      IndexCursor cursor = known.indexes().get(0).cursor();
      for (int number : new RadixSort().order(new long[][] {columns[0]}, size)) {
        if (cursor.find(new long[] {columns[0][number], columns[1][number]}, 2)) {
          ids[number] = cursor.get(2);
        }
      }
    }
    long fresh = Arrays.stream(ids).filter(id -> id == TermIds.NONE).count();
    long next = transaction.dictionary().newBlankNodes(fresh);
    for (int number = 0; number < size; number++) {
      if (ids[number] == TermIds.NONE) {
        ids[number] = next++;
      }
    }
    if (last) {
      known.clear();
    } else {
      known.insertAll(columns, size);
    }
    return ids;
  }
}
