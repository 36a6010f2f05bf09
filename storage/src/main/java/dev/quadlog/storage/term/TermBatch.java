package dev.quadlog.storage.term;

import java.util.List;

/** Different texts, numbered from 0, for {@link TermDictionary#addAll}. */
public interface TermBatch {
  int size();

  TermText text(int number);

  /** The first half of {@link TermText#hash}. */
  default long hash(int number) {
    return text(number).hash()[0];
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
