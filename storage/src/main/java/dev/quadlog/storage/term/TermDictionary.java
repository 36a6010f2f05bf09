package dev.quadlog.storage.term;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Corruption;
import dev.quadlog.common.RadixSort;
import dev.quadlog.storage.lmdb.Counter;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;

/**
 * The terms of a store. Pages lead from an id to its text. A relation of (hash, id) leads back, and
 * each hit there is compared with the text, so neither collisions nor the length of a term matter.
 *
 * <p>Ids of a kind are dense and follow first appearance, which keeps related terms close and
 * blocks narrow.
 */
public final class TermDictionary {
  /** The index keeps the top 40 bits of a hash. */
  private static final int HASH_SHIFT = 24;

  /** The kinds that have texts. */
  static final List<TermKind> KINDS =
      Arrays.stream(TermKind.values()).filter(kind -> TermIds.isInDictionary(kind.id(0))).toList();

  private final KeyValues map;
  private final Relation hashes;
  private final IndexCursor cursor;
  private final Map<TermKind, TermPage> pages = new EnumMap<>(TermKind.class);

  public TermDictionary(KeyValues map, Relation hashes) {
    this.map = map;
    this.hashes = hashes;
    cursor = hashes.indexes().get(0).cursor();
  }

  /** The same dictionary for another thread, with positions of its own. */
  public TermDictionary reader() {
    return new TermDictionary(map, hashes);
  }

  /** The number of stored texts. Blank nodes and inline values have none. */
  public long size() {
    return hashes.size();
  }

  /** The id of a text, or {@link TermIds#NONE}. */
  public long find(TermText text) {
    return find(text.hash()[0] >>> HASH_SHIFT, () -> text);
  }

  private long find(long hash, Supplier<TermText> text) {
    long[] key = {hash};
    for (boolean hit = cursor.find(key, 1); hit; hit = cursor.next() && cursor.startsWith(key, 1)) {
      if (text(cursor.get(1)).equals(text.get())) {
        return cursor.get(1);
      }
    }
    return TermIds.NONE;
  }

  public TermText text(long id) {
    TermKind kind = TermKind.of(id);
    TermPage page = pages.computeIfAbsent(kind, unused -> new TermPage(map));
    if (!page.open(id)) {
      throw new Corruption("it has no term for the id " + id);
    }
    return new TermText(kind, page.text(id));
  }

  public Node node(long id) {
    return TermKind.of(id).hasText() ? text(id).toNode(this::node) : TermIds.toNode(id);
  }

  /** The id that the next new text of a kind will get. Those after it follow in sequence. */
  public long nextId(TermKind kind) {
    TermPage last = new TermPage(map);
    return last.openLast(kind) ? last.lastId() + 1 : kind.id(0);
  }

  /** Throws unless texts and hashes agree. Returns a test for the ids that stand for something. */
  public LongPredicate verify(Cancellation cancellation) {
    long[] ends =
        Arrays.stream(TermKind.values())
            .mapToLong(kind -> KINDS.contains(kind) ? nextId(kind) : kind.lastId())
            .toArray();
    ends[TermKind.RESERVED.code()] = TermIds.DEFAULT_GRAPH + 1;
    ends[TermKind.BOOLEAN.code()] = TermIds.TRUE + 1;
    ends[TermKind.BLANK.code()] = nextBlankNode();
    LongPredicate known =
        id ->
            id >= 0
                && id <= TermKind.TRIPLE.lastId()
                && (id < ends[TermKind.of(id).code()]
                    || (TermKind.of(id) == TermKind.LABELLED_NULL
                        && id >= TermIds.FIRST_ANONYMOUS));
    long[] balance = {0};
    for (TermKind kind : KINDS) {
      for (long id = kind.id(0); id < ends[kind.code()]; id++) {
        cancellation.check();
        TermText text = text(id);
        balance[0] +=
            HashCommon.murmurHash3(HashCommon.murmurHash3(id) + (text.hash()[0] >>> HASH_SHIFT));
        if (!Arrays.stream(text.ids()).allMatch(known)) {
          throw new Corruption("a term names another that does not exist");
        }
      }
    }
    hashes.scan(
        hashes.everything(),
        entry -> balance[0] -= HashCommon.murmurHash3(HashCommon.murmurHash3(entry[1]) + entry[0]));
    if (balance[0] != 0) {
      throw new Corruption("the texts of the dictionary do not have their hashes");
    }
    return known;
  }

  /** The id that the next new blank node will get. */
  public long nextBlankNode() {
    return TermKind.BLANK.id(Counter.BLANK_NODES.next(map));
  }

  /** Makes {@code count} blank nodes with consecutive ids, and returns the first. */
  public long newBlankNodes(long count) {
    return TermKind.BLANK.id(Counter.BLANK_NODES.take(map, count));
  }

  /** The id of an IRI or a literal, which is added if it is new. */
  public long add(Node term) {
    long inline = TermIds.inline(term);
    return inline != TermIds.NONE ? inline : add(TermText.of(term));
  }

  /** The id of a text, which is added if it is new. */
  public long add(TermText text) {
    long id = find(text);
    if (id == TermIds.NONE) {
      TermAppender appender = new TermAppender(map, text.kind());
      id = appender.append(text.bytes());
      appender.flush();
      hashes.insert(text.hash()[0] >>> HASH_SHIFT, id);
    }
    return id;
  }

  /** The ids of many texts, which are added where new. The hash index is passed through once. */
  public long[] addAll(TermBatch batch) {
    int size = batch.size();
    long[] keys = new long[size];
    Arrays.setAll(keys, number -> batch.hash(number) >>> HASH_SHIFT);
    long[] ids = new long[size];
    Arrays.fill(ids, TermIds.NONE);
    if (size == 0) {
      return ids;
    }
    if (size() > 0) {
      for (int number : new RadixSort().order(new long[][] {keys}, size)) {
        ids[number] = find(keys[number], () -> batch.text(number));
      }
    }
    Map<TermKind, TermAppender> appenders = new EnumMap<>(TermKind.class);
    long[] newIds = new long[size];
    int added = 0;
    for (int number = 0; number < size; number++) {
      if (ids[number] == TermIds.NONE) {
        TermText text = batch.text(number);
        ids[number] =
            appenders
                .computeIfAbsent(text.kind(), kind -> new TermAppender(map, kind))
                .append(text.bytes());
        keys[added] = keys[number];
        newIds[added++] = ids[number];
      }
    }
    appenders.values().forEach(TermAppender::flush);
    hashes.insertAll(new long[][] {keys, newIds}, added);
    return ids;
  }
}
