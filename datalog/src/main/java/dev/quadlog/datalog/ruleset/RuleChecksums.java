package dev.quadlog.datalog.ruleset;

import dev.quadlog.common.Corruption;
import dev.quadlog.storage.Fields;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Transaction;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * Finds damage in the stored text of rules. The checksum names the fingerprint that it was made
 * with, so one that a release without checksums has left stale is ignored.
 */
public final class RuleChecksums {
  private static final String DOCUMENT = "rule-checksum";
  private static final String SETS = "rules/";

  private RuleChecksums() {}

  /** Must follow each change of the sets or of their state. */
  public static void save(Transaction transaction, RuleState state) {
    if (state.hasRules()) {
      transaction
          .documents()
          .put(
              DOCUMENT,
              new Fields.Writer().text(state.fingerprint()).text(digest(transaction)).toBytes());
    } else {
      transaction.documents().delete(DOCUMENT);
    }
  }

  /** Throws if the sets are not as they were saved. */
  public static void verify(Snapshot snapshot, RuleState state) {
    Optional<Fields.Reader> saved = snapshot.documents().get(DOCUMENT).map(Fields.Reader::new);
    if (saved.isPresent()
        && saved.get().text().equals(state.fingerprint())
        && !saved.get().text().equals(digest(snapshot))) {
      throw new Corruption("the text of its rules does not have its checksum");
    }
  }

  private static String digest(Snapshot snapshot) {
    Fields.Writer all = new Fields.Writer();
    for (String name : snapshot.documents().names(SETS)) {
      all.text(name).text(DigestUtils.sha256Hex(snapshot.documents().get(name).orElseThrow()));
    }
    return DigestUtils.sha256Hex(all.toBytes());
  }
}
