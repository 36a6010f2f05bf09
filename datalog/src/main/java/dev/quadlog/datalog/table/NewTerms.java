package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.TermBatch;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Texts that are to join the dictionary. Each has its final id at once, but nothing is written
 * before {@link #flush}, since a write would move the cursors of a running plan.
 */
final class NewTerms {
  private record Pending(long firstId, List<TermText> texts) {}

  private final TermDictionary dictionary;
  private final Map<TermKind, Pending> pending = new EnumMap<>(TermKind.class);

  NewTerms(TermDictionary dictionary) {
    this.dictionary = dictionary;
  }

  /** The id for a text that is neither in the dictionary nor here. */
  long add(TermText text) {
    Pending kind =
        pending.computeIfAbsent(
            text.kind(), k -> new Pending(dictionary.nextId(k), new ArrayList<>()));
    kind.texts().add(text);
    return kind.firstId() + kind.texts().size() - 1;
  }

  /** The text of an id that waits to be written, or null. */
  @Nullable TermText text(long id) {
    Pending kind = pending.get(TermKind.of(id));
    return kind != null && id >= kind.firstId()
        ? kind.texts().get((int) (id - kind.firstId()))
        : null;
  }

  void flush() {
    pending.values().forEach(kind -> dictionary.addAll(TermBatch.of(kind.texts())));
    pending.clear();
  }
}
