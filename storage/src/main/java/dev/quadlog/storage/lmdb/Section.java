package dev.quadlog.storage.lmdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The first byte of a key, which says what the entry holds. */
public enum Section {
  FORMAT(0),
  CATALOG(1),
  COUNTER(2),
  STATISTICS(3),
  TERM_PAGE(4),
  BLOCK(5),
  DOCUMENT(6),
  TERM_DIRECTORY(7),
  /** One empty entry, so that every search in a sound store ends on some key. */
  END(127);

  private final byte code;

  Section(int code) {
    this.code = (byte) code;
  }

  /** Starts a key of this section that has {@code length} more bytes, big-endian. */
  public ByteBuffer key(int length) {
    return ByteBuffer.allocate(1 + length).put(code);
  }

  /** The key of this section for a name. */
  public byte[] key(String name) {
    byte[] bytes = name.getBytes(UTF_8);
    return key(bytes.length).put(bytes).array();
  }

  /** The names in this section that start with {@code prefix}, in order. */
  public List<String> names(KeyValues map, String prefix) {
    byte[] start = key(prefix);
    List<String> names = new ArrayList<>();
    for (boolean more = map.ceiling(start); more && map.keyStartsWith(start); more = map.next()) {
      byte[] key = map.key();
      names.add(new String(key, 1, key.length - 1, UTF_8));
    }
    return names;
  }
}
