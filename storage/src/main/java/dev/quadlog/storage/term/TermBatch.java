package dev.quadlog.storage.term;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.List;
import java.util.stream.IntStream;

/** Different texts, numbered from 0, for {@link TermDictionary#addAll}. */
public interface TermBatch {
  int size();

  TermText text(int number);

  /** The numbers of the texts, in the order of their kinds and bytes. */
  default int[] sortedOrder() {
    int[] order = IntStream.range(0, size()).toArray();
    IntArrays.quickSort(order, (one, other) -> text(one).compareTo(text(other)));
    return order;
  }

  static TermBatch of(List<TermText> texts) {
    return new TermBatch() {
      @Override
      public int size() {
        return texts.size();
      }

      @Override
      public TermText text(int number) {
        return texts.get(number);
      }
    };
  }
}
