package dev.quadlog.storage.term;

import dev.quadlog.common.RadixSort;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * Sorts the texts of a {@link TermBuffer} by their kinds and bytes. It sorts on seven bytes at a
 * time as numbers, and goes further only into the groups that agree on those.
 */
final class TextSort {
  private static final int STEP = 7;
  private static final int FEW = 24;
  private static final int WORTH_A_THREAD = 1 << 16;

  /** The places in the order whose texts agree on their kind and on their first bytes. */
  private record Group(int from, int to, int depth) {}

  private final TermBuffer texts;
  private final int[] order;
  private final long[] keys;
  private final int[] numbers;
  private final RadixSort radix = new RadixSort();
  private final Deque<Group> open = new ArrayDeque<>();

  private TextSort(TermBuffer texts, int[] order, int largestGroup) {
    this.texts = texts;
    this.order = order;
    keys = new long[largestGroup];
    numbers = new int[largestGroup];
  }

  /** A second thread sorts the first kind of many texts, which is mostly their IRIs. */
  static int[] order(TermBuffer texts) {
    TextSort sort = new TextSort(texts, IntStream.range(0, texts.size()).toArray(), texts.size());
    Arrays.setAll(sort.keys, number -> texts.kind(number).code());
    sort.divide(0, texts.size(), 0);
    CompletableFuture<Void> first = CompletableFuture.completedFuture(null);
    if (texts.size() > WORTH_A_THREAD && sort.open.size() > 1) {
      Group group = sort.open.removeLast();
      TextSort other = new TextSort(texts, sort.order, group.to() - group.from());
      other.open.push(group);
      first = CompletableFuture.runAsync(other::finish);
    }
    sort.finish();
    first.join();
    return sort.order;
  }

  private void finish() {
    while (!open.isEmpty()) {
      refine(open.pop());
    }
  }

  private void refine(Group group) {
    if (group.to() - group.from() <= FEW) {
      IntArrays.quickSort(
          order, group.from(), group.to(), (a, b) -> texts.compare(a, b, group.depth()));
      return;
    }
    for (int i = group.from(); i < group.to(); i++) {
      keys[i - group.from()] = texts.prefix(order[i], group.depth(), STEP);
    }
    divide(group.from(), group.to(), group.depth() + STEP);
  }

  /** Sorts some places by their keys. The texts differ, so those with one key go on. */
  private void divide(int from, int to, int depth) {
    int size = to - from;
    int[] sorted = radix.order(new long[][] {keys}, size);
    System.arraycopy(order, from, numbers, 0, size);
    for (int i = 0, start = 0; i < size; i++) {
      order[from + i] = numbers[sorted[i]];
      if (i + 1 == size || keys[sorted[i + 1]] != keys[sorted[i]]) {
        if (i > start) {
          open.push(new Group(from + start, from + i + 1, depth));
        }
        start = i + 1;
      }
    }
  }
}
