package dev.quadlog.storage;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.Environment;
import dev.quadlog.storage.term.TermDictionary;
import java.nio.BufferUnderflowException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.Predicate;

/** Checks all that a store can tell about itself. */
public final class Integrity {
  /** What a sound store holds. */
  public record Report(long statements, long derivedTriples, long terms, int relations) {}

  private Integrity() {}

  static Report check(Snapshot snapshot, Path directory, Cancellation cancellation) {
    try {
      TermDictionary dictionary = snapshot.dictionary();
      LongPredicate known = dictionary.verify(cancellation);
      List<String> names = snapshot.catalog().names("");
      for (String name : names) {
        boolean ofTerms = !name.equals(Format.TERM_HASHES);
        snapshot.catalog().get(name).verify(name, ofTerms ? known : unused -> true, cancellation);
      }
      Predicate<long[]> loaded = snapshot.triples().membership(snapshot.triples().everything());
      snapshot
          .inferred()
          .scan(
              snapshot.inferred().everything(),
              triple -> {
                cancellation.check();
                if (loaded.test(triple)) {
                  throw new Corruption("a loaded triple is among the derived ones");
                }
              });
      return new Report(
          snapshot.statements(), snapshot.inferred().size(), dictionary.size(), names.size());
    } catch (Corruption e) {
      throw Environment.corrupt(directory, e.fault());
    } catch (IndexOutOfBoundsException
        | NegativeArraySizeException
        | BufferUnderflowException
        | IllegalArgumentException e) {
      throw Environment.corrupt(directory, "an entry cannot be decoded");
    }
  }
}
