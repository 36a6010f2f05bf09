package dev.quadlog.storage.term;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SpillFile;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Chunks of texts get ids in the order of the texts, beside those that the dictionary had. */
class SortedHeadTest {
  @TempDir Path directory;

  @Test
  void spilledChunksMergeAndEarlierTermsKeepTheirIds() {
    Random random = new Random(1);
    Map<TermText, Long> known = new HashMap<>();
    try (Store store = Store.openOrCreate(directory);
        Transaction transaction = store.write()) {
      TermDictionary dictionary = transaction.dictionary();
      for (int size : List.of(30, 2000)) {
        List<TermBuffer> chunks = Stream.generate(() -> chunk(random, size)).limit(3).toList();
        TreeMap<TermText, Long> added = sort(chunks, dictionary);
        known.forEach((text, id) -> assertThat(added.getOrDefault(text, id)).isEqualTo(id));
        added.keySet().removeAll(known.keySet());
        assertThat(List.copyOf(added.values()))
            .isSorted()
            .doesNotHaveDuplicates()
            .allMatch(dictionary::isSorted);
        known.putAll(added);
        known.computeIfAbsent(TermText.ofString("in the tail"), dictionary::add);
      }
      known.forEach((text, id) -> assertThat(dictionary.find(text)).isEqualTo(id));
      assertThat(dictionary.size()).isEqualTo(known.size());
      assertThat(dictionary.find(TermText.ofString("x".repeat(300) + "!"))).isEqualTo(TermIds.NONE);
      assertThat(known.values()).allMatch(dictionary.verify(new Cancellation())::test);
    }
  }

  private TreeMap<TermText, Long> sort(List<TermBuffer> chunks, TermDictionary dictionary) {
    TreeMap<TermText, Long> ids = new TreeMap<>();
    try (SpillFile file = new SpillFile(directory)) {
      TermSorter sorter = new TermSorter(file);
      chunks.subList(0, 2).forEach(sorter::spill);
      long[] last = sorter.finish(chunks.get(2), dictionary, new Cancellation());
      for (int chunk = 0; chunk < chunks.size(); chunk++) {
        long[] own = chunk < 2 ? sorter.ids(chunk) : last;
        for (int number = 0; number < own.length; number++) {
          assertThat(dictionary.text(own[number])).isEqualTo(chunks.get(chunk).text(number));
          ids.put(chunks.get(chunk).text(number), own[number]);
        }
      }
    }
    return ids;
  }

  /** Many texts share more bytes than a key of the directory has. */
  private static TermBuffer chunk(Random random, int size) {
    TermBuffer chunk = new TermBuffer();
    for (int i = 0; i < size; i++) {
      String text =
          "x".repeat(List.of(0, 6, 7, 199, 300).get(random.nextInt(5)))
              + random
                  .ints(random.nextInt(5), 0, 4)
                  .mapToObj(List.of("\0", "a", "é", "😀")::get)
                  .collect(joining());
      List<Node> terms =
          List.of(
              NodeFactory.createURI(text),
              NodeFactory.createLiteralString(text),
              NodeFactory.createLiteralLang(text, "en"));
      chunk.add(TermText.of(terms.get(random.nextInt(terms.size()))));
    }
    return chunk;
  }
}
