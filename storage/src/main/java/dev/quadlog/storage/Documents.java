package dev.quadlog.storage;

import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** Named values that are read and written whole, such as the text of a rule set. */
public final class Documents {
  private final KeyValues map;

  Documents(KeyValues map) {
    this.map = map;
  }

  public Optional<byte[]> get(String name) {
    return Optional.ofNullable(map.get(Section.DOCUMENT.key(name))).map(ByteBuffer::array);
  }

  /** The names that start with {@code prefix}, in order. */
  public List<String> names(String prefix) {
    return Section.DOCUMENT.names(map, prefix);
  }

  public void put(String name, byte[] value) {
    map.put(Section.DOCUMENT.key(name), value);
  }

  public void delete(String name) {
    map.delete(Section.DOCUMENT.key(name));
  }
}
