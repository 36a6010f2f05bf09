package dev.quadlog.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import dev.quadlog.storage.relation.Catalog;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/** The version of the byte layout, and the relations that every store of that version has. */
public final class Format {
  public static final int VERSION = 1;

  static final String TERM_HASHES = "term-hashes";
  static final String BLANK_LABELS = "blank-labels";
  static final String TRIPLES = "triples";
  static final String QUADS = "quads";
  static final String INFERRED = "inferred";

  private static final long MAGIC = ByteBuffer.wrap("Quadlog\0".getBytes(UTF_8)).getLong();
  private static final int SIZE = Long.BYTES + Integer.BYTES;
  private static final int PREDICATE = 1;

  private Format() {}

  /** Whether nothing was ever committed, as when a first load was cut short. */
  static boolean isBlank(KeyValues map) {
    return !map.ceiling(key());
  }

  static void initialize(KeyValues map) {
    map.put(key(), ByteBuffer.allocate(SIZE).putLong(MAGIC).putInt(VERSION).array());
    Catalog catalog = new Catalog(map);
    catalog.create(TERM_HASHES, Catalog.NO_PROFILE, new int[] {0, 1});
    catalog.create(BLANK_LABELS, Catalog.NO_PROFILE, new int[] {0, 1, 2});
    catalog.create(TRIPLES, PREDICATE, orders("SPO", "PSO", "POS", "OSP"));
    catalog.create(INFERRED, PREDICATE, orders("SPO", "PSO", "POS", "OSP"));
    catalog.create(
        QUADS, PREDICATE, orders("GSPO", "GPSO", "GPOS", "GOSP", "SPOG", "PSOG", "POSG", "OSPG"));
  }

  static void check(KeyValues map, Path directory) {
    ByteBuffer entry = map.get(key());
    if (entry == null || entry.remaining() < SIZE || entry.getLong() != MAGIC) {
      throw new QuadlogException(directory + " is not a Quadlog store");
    }
    checkVersion(entry.getInt(), "the store " + directory);
  }

  static void checkVersion(int found, String what) {
    if (found > VERSION) {
      throw new QuadlogException(
          "%s is too new: it has format %s, but this Quadlog reads format %s; use a newer Quadlog"
              .formatted(what, found, VERSION));
    }
    if (found < VERSION) {
      throw new QuadlogException(
          "%s is too old: it has format %s, but this Quadlog reads format %s; dump it with the Quadlog that wrote it, and load that"
              .formatted(what, found, VERSION));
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
