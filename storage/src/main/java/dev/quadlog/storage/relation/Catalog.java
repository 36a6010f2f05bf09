package dev.quadlog.storage.relation;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.Counter;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The relations of a store, by name.
 *
 * <pre>
 * name -> id:u32 arity:u32 profiled column:i32, then for each order: column:u32*
 * </pre>
 */
public final class Catalog {
  /** For a relation that keeps no counts for the single values of a column. */
  public static final int NO_PROFILE = -1;

  private final KeyValues map;

  public Catalog(KeyValues map) {
    this.map = map;
  }

  /**
   * Adds an empty relation.
   *
   * @param profiledColumn a column with few values, for each of which to keep statistics
   * @param orders permutations of the columns, at least one
   */
  public Relation create(String name, int profiledColumn, int[]... orders) {
    if (has(name)) {
      throw new IllegalArgumentException("the relation " + name + " exists");
    }
    int arity = orders[0].length;
    ByteBuffer entry = ByteBuffer.allocate(Integer.BYTES * (3 + orders.length * arity));
    entry.putInt((int) Counter.RELATIONS.take(map, 1)).putInt(arity).putInt(profiledColumn);
    Arrays.stream(orders).flatMapToInt(Arrays::stream).forEach(entry::putInt);
    return register(name, entry.array());
  }

  private Relation register(String name, byte[] entry) {
    map.put(key(name), entry);
    Relation relation = get(name);
    relation.indexes().forEach(Index::create);
    return relation;
  }

  public Relation get(String name) {
    ByteBuffer entry = map.get(key(name));
    if (entry == null) {
      throw new Corruption("it has no relation " + name);
    }
    int id = entry.getInt();
    int arity = entry.getInt();
    int profiledColumn = entry.getInt();
    IntBuffer orders = entry.asIntBuffer();
    List<Index> indexes = new ArrayList<>();
    do {
      int[] columns = new int[arity];
      orders.get(columns);
      boolean profiled = arity > 1 && columns[0] == profiledColumn;
      indexes.add(new Index(map, id, indexes.size(), columns, profiled));
    } while (orders.hasRemaining());
    return new Relation(indexes);
  }

  /**
   * The relation of a name, which is created with the orders that it has in another catalog if need
   * be.
   */
  public Relation like(String name, Catalog other) {
    if (!has(name)) {
      ByteBuffer theirs = requireNonNull(other.map.get(key(name)));
      ByteBuffer entry = ByteBuffer.allocate(theirs.remaining());
      entry.put(theirs).putInt(0, (int) Counter.RELATIONS.take(map, 1));
      return register(name, entry.array());
    }
    return get(name);
  }

  public boolean has(String name) {
    return map.get(key(name)) != null;
  }

  /** The names that start with {@code prefix}, in order. */
  public List<String> names(String prefix) {
    return Section.CATALOG.names(map, prefix);
  }

  /** Removes a relation with its tuples. */
  public void drop(String name) {
    get(name).indexes().forEach(Index::drop);
    map.delete(key(name));
  }

  private static byte[] key(String name) {
    return Section.CATALOG.key(name);
  }
}
