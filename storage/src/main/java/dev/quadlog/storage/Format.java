package dev.quadlog.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.format1.Format1;
import dev.quadlog.storage.lmdb.ChecksumFraming;
import dev.quadlog.storage.lmdb.Environment;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.PlainFraming;
import dev.quadlog.storage.lmdb.Section;
import dev.quadlog.storage.relation.Catalog;
import dev.quadlog.storage.term.TermKind;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Predicate;

/** The version of the byte layout, and the relations that every store has. */
public final class Format {
  public static final int VERSION = 2;

  static final String TERM_HASHES = "term-hashes";
  static final String BLANK_LABELS = "blank-labels";
  static final String TRIPLES = "triples";
  static final String QUADS = "quads";
  static final String INFERRED = "inferred";

  private static final long MAGIC = ByteBuffer.wrap("Quadlog\0".getBytes(UTF_8)).getLong();
  private static final int PREDICATE = 1;

  private Format() {}

  /** Whether nothing was ever committed, as when a first load was cut short. */
  static boolean isBlank(KeyValues map) {
    return map.isEmpty();
  }

  static void initialize(KeyValues map) {
    // The complement tells a damaged version from that of another format.
    ByteBuffer mark = ByteBuffer.allocate(Format1.MARK_BYTES + Integer.BYTES);
    map.put(key(), mark.putLong(MAGIC).putInt(VERSION).putInt(~VERSION).array());
    map.use(new ChecksumFraming());
    map.put(Section.END.key(0).array(), new byte[0]);
    Catalog catalog = new Catalog(map);
    catalog.create(TERM_HASHES, Catalog.NO_PROFILE, new int[] {0, 1});
    catalog.create(BLANK_LABELS, Catalog.NO_PROFILE, new int[] {0, 1, 2});
    catalog.create(TRIPLES, PREDICATE, orders("SPO", "PSO", "POS", "OSP"));
    catalog.create(INFERRED, PREDICATE, orders("SPO", "PSO", "POS", "OSP"));
    catalog.create(
        QUADS, PREDICATE, orders("GSPO", "GPSO", "GPOS", "GOSP", "SPOG", "PSOG", "POSG", "OSPG"));
  }

  /** Returns the version of a store that is not blank, and has the map read it in that format. */
  static int open(KeyValues map, Path directory) {
    map.use(new PlainFraming());
    ByteBuffer mark = map.get(key());
    if (mark == null || mark.remaining() < Format1.MARK_BYTES || mark.getLong() != MAGIC) {
      throw new QuadlogException(directory + " is not a Quadlog store, or it is corrupt");
    }
    int version = mark.getInt();
    boolean whole =
        mark.remaining() >= Integer.BYTES ? mark.getInt() == ~version : version != VERSION;
    if (!whole) {
      throw Environment.corrupt(directory, "the number of its format is damaged");
    }
    checkVersion(version, "the store " + directory);
    map.use(version == Format1.VERSION ? Format1.framing() : new ChecksumFraming());
    return version;
  }

  /** The inline kinds that a format has. */
  static Predicate<TermKind> inlineKinds(int version) {
    return version == Format1.VERSION ? Format1::inlines : TermKind::isInline;
  }

  static void checkVersion(int found, String what) {
    if (found > VERSION) {
      throw new QuadlogException(
          "%s is too new: it has format %s, but this Quadlog reads formats up to %s; use a newer Quadlog"
              .formatted(what, found, VERSION));
    }
    if (found < Format1.VERSION) {
      throw new QuadlogException(
          "%s is corrupt: it has format %s, which no Quadlog writes".formatted(what, found));
    }
  }

  private static byte[] key() {
    return Section.FORMAT.key(0).array();
  }

  private static int[][] orders(String... names) {
    return Arrays.stream(names)
        .map(name -> name.chars().map("SPOG"::indexOf).toArray())
        .toArray(int[][]::new);
  }
}
