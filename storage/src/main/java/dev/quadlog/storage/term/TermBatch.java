package dev.quadlog.storage.term;

/** Different texts, numbered from 0, for {@link TermDictionary#addAll}. */
public interface TermBatch {
  int size();

  TermText text(int number);

  /** The first half of {@link TermText#hash}. */
  long hash(int number);
}
