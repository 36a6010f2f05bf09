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
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.jena.graph.Node;

/**
 * The terms of a store, for one thread. Pages lead from an id to its text, and the ids of a kind
 * are dense.
 *
 * <p>A compaction, and a load that brings most of the terms, number the IRIs and literals in the
 * order of their texts. These are the head, which is searched by that order. All other terms are
 * the tail, in the order of their arrival. A relation of (hash, id) finds those, and each hit there
 * is compared with the text, so neither collisions nor the length of a term matter.
 */
public final class TermDictionary {
  /** The index keeps the top 40 bits of a hash. */
  private static final int HASH_SHIFT = 24;

  /** The kinds that have texts. */
  static final List<TermKind> KINDS =
      Arrays.stream(TermKind.values()).filter(kind -> TermIds.isInDictionary(kind.id(0))).toList();

  private final KeyValues map;
  private final Relation hashes;
  private final Predicate<TermKind> inlineKinds;
  private final SortedTexts head;
  private final IndexCursor cursor;
  private final PageCache pages;

  /** Literals that would fit the id of a kind outside {@code inlineKinds} have a text instead. */
  public TermDictionary(KeyValues map, Relation hashes, Predicate<TermKind> inlineKinds) {
    this(map, hashes, inlineKinds, new SortedTexts(map));
  }

  private TermDictionary(
      KeyValues map, Relation hashes, Predicate<TermKind> inlineKinds, SortedTexts head) {
    this.map = map;
    this.hashes = hashes;
    this.inlineKinds = inlineKinds;
    this.head = head;
    cursor = hashes.indexes().get(0).cursor();
    pages = new PageCache(map);
  }

  /** The same dictionary for another thread, with positions of its own. */
  public TermDictionary reader() {
    return new TermDictionary(map, hashes, inlineKinds, head);
  }

  /** The number of stored texts. Blank nodes and inline values have none. */
  public long size() {
    return head.size() + hashes.size();
  }

  /** Whether this store uses the ids of an inline kind. A store of an older format may not. */
  public boolean inlines(TermKind kind) {
    return inlineKinds.test(kind);
  }

  /** The id of a text, or {@link TermIds#NONE}. */
  public long find(TermText text) {
    long id = head.find(text, pages);
    return id != TermIds.NONE ? id : findInTail(text.hash()[0] >>> HASH_SHIFT, () -> text);
  }

  private long findInTail(long hash, Supplier<TermText> text) {
    long[] key = {hash};
    for (boolean hit = cursor.find(key, 1); hit; hit = cursor.next() && cursor.startsWith(key, 1)) {
      if (text(cursor.get(1)).equals(text.get())) {
        return cursor.get(1);
      }
    }
    return TermIds.NONE;
  }

  public TermText text(long id) {
    return new TermText(TermKind.of(id), pages.holding(id).text(id));
  }

  /** Appends the bytes of a {@link #text} to a buffer. */
  public void copy(long id, TextBuffer target) {
    TermPage page = pages.holding(id);
    int start = target.extend(page.length(id));
    page.copy(id, target.bytes(), start);
  }

  public Node node(long id) {
    return TermKind.of(id).hasText() ? text(id).toNode(this::node) : TermIds.toNode(id);
  }

  /** Whether an id is in the head, where the ids of a kind have the order of their bytes. */
  public boolean isSorted(long id) {
    return head.contains(id);
  }

  /** The segment of any id. The head has one for each language and for each datatype. */
  public Segment segment(long id) {
    TermKind kind = TermKind.of(id);
    if (!kind.isSortable()) {
      return Segment.of(id);
    }
    if (!head.contains(id)) {
      return id < head.first(kind)
          ? Segment.unsorted(kind.id(0), head.first(kind) - 1)
          : Segment.unsorted(head.end(kind), kind.lastId());
    }
    if (kind == TermKind.IRI || kind == TermKind.STRING) {
      return new Segment(head.first(kind), head.end(kind) - 1, true, 0);
    }
    TermText text = text(id);
    byte[] first = Arrays.copyOf(text.bytes(), text.lexicalStart());
    byte[] beyond = Arrays.copyOf(first, first.length + 1);
    beyond[first.length] = TermText.SEPARATOR;
    // The spellings of other datatypes do not have the order of their values.
    boolean sorted = kind == TermKind.LANGUAGE_STRING;
    return new Segment(
        head.ceiling(kind, first, pages), head.ceiling(kind, beyond, pages) - 1, sorted, 0);
  }

  /** The id that the next new text of a kind will get. Those after it follow in sequence. */
  public long nextId(TermKind kind) {
    TermPage last = TermPage.last(kind, map);
    return last != null ? last.lastId() + 1 : kind.id(0);
  }

  /** Throws unless all texts can be found. Returns a test for the ids that stand for something. */
  public LongPredicate verify(Cancellation cancellation) {
    long[] lasts =
        Arrays.stream(TermKind.values())
            .mapToLong(kind -> KINDS.contains(kind) ? nextId(kind) - 1 : kind.lastId())
            .toArray();
    lasts[TermKind.RESERVED.code()] = TermIds.DEFAULT_GRAPH;
    lasts[TermKind.BOOLEAN.code()] = TermIds.TRUE;
    lasts[TermKind.BLANK.code()] = nextBlankNode() - 1;
    LongPredicate known =
        id ->
            id >= 0
                && (!TermKind.of(id).isInline() || inlines(TermKind.of(id)))
                && (id <= lasts[TermKind.of(id).code()]
                    || (TermKind.LABELLED_NULL.has(id) && id >= TermIds.FIRST_ANONYMOUS));
    head.verify(pages, cancellation);
    long[] balance = {0};
    for (TermKind kind : KINDS) {
      for (long id = kind.id(0); id <= lasts[kind.code()]; id++) {
        cancellation.check();
        if (head.contains(id)) {
          continue;
        }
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
      TermAppender appender = appender(text.kind());
      id = appender.append(text.bytes());
      appender.flush();
      hashes.insert(text.hash()[0] >>> HASH_SHIFT, id);
    }
    return id;
  }

  /**
   * The ids of many texts. The new ones join the tail in the order of their numbers. The head and
   * the hash index are each passed through once.
   */
  public long[] addAll(TermBatch batch) {
    int size = batch.size();

    long[] ids = new long[size];
    Arrays.fill(ids, TermIds.NONE);
    if (size == 0) {
      return ids;
    }
    if (head.size() > 0) {
      for (int number : batch.sortedOrder()) {
        ids[number] = head.find(batch.text(number), pages);
      }
    }
    long[] keys = new long[size];
    Arrays.setAll(
        keys,
        number -> ids[number] != TermIds.NONE ? 0 : batch.text(number).hash()[0] >>> HASH_SHIFT);
    if (hashes.size() > 0) {
      for (int number : new RadixSort().order(new long[][] {keys}, size)) {
        if (ids[number] == TermIds.NONE) {
          ids[number] = findInTail(keys[number], () -> batch.text(number));
        }
      }
    }
    Map<TermKind, TermAppender> appenders = new EnumMap<>(TermKind.class);
    long[] newIds = new long[size];
    int added = 0;
    for (int number = 0; number < size; number++) {
      if (ids[number] == TermIds.NONE) {
        TermText text = batch.text(number);
        ids[number] = appenders.computeIfAbsent(text.kind(), this::appender).append(text.bytes());
        keys[added] = keys[number];
        newIds[added++] = ids[number];
      }
    }
    appenders.values().forEach(TermAppender::flush);
    hashes.insertAll(new long[][] {keys, newIds}, added);
    return ids;
  }

  TermAppender appender(TermKind kind) {
    return new TermAppender(map, kind);
  }

  /** Makes the texts from some ids on the head. The old head joins the tail. */
  void replaceHead(Map<TermKind, Long> firstIds) {
    long[] ids =
        SortedTexts.KINDS.stream()
            .flatMapToLong(kind -> LongStream.range(head.first(kind), head.end(kind)))
            .toArray();
    long[] keys = Arrays.stream(ids).map(id -> text(id).hash()[0] >>> HASH_SHIFT).toArray();
    if (ids.length > 0) {
      hashes.insertAll(new long[][] {keys, ids}, ids.length);
    }
    head.replace(firstIds);
  }
}
