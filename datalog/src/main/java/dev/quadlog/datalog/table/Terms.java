package dev.quadlog.datalog.table;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.storage.term.Segment;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import dev.quadlog.storage.term.TextBuffer;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.Value;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * The store's dictionary, and ids for the terms that a query makes up. Equal terms have equal ids
 * wherever they come from. Any thread may ask for the id of a constant. Decoding fills a cache, so
 * each thread decodes through a {@link #fork} of its own.
 */
public final class Terms {
  /** A bit of the payload that no stored id reaches. */
  static final long LOCAL = 1L << 58;

  private static final int FIRST_CACHE_SLOTS = 1 << 5;
  private static final int MAX_CACHE_SLOTS = 1 << 17;
  private static final int MAX_CACHED_CHARS = 200;

  /** The cache is not charged. This keeps it to about an eighth of the budget. */
  private static final int BUDGET_PER_CACHE_SLOT = 8 * 512;

  private final @Nullable TermDictionary dictionary;

  private final KnownTerms known;
  private final Skolems skolems;
  private final int maxCacheSlots;

  private List<Constant> arguments = List.of();

  private long[] cachedIds = new long[FIRST_CACHE_SLOTS];
  private @Nullable Node[] cachedNodes = new Node[FIRST_CACHE_SLOTS];
  private @Nullable Value[] cachedValues = new Value[FIRST_CACHE_SLOTS];
  private int misses;
  private final TermOrder order = new TermOrder(this);

  /** The segments that have been asked for, by their first ids, and the last of them. */
  private final NavigableMap<Long, Segment> segments = new TreeMap<>();

  private @Nullable Segment lastSegment;
  private final Map<String, Long> datatypes = new HashMap<>();

  public Terms(@Nullable TermDictionary dictionary, MemoryBudget budget) {
    this(dictionary, false, budget);
  }

  private Terms(@Nullable TermDictionary dictionary, boolean storing, MemoryBudget budget) {
    this.dictionary = dictionary;
    known = new KnownTerms(dictionary, storing, budget);
    maxCacheSlots =
        (int) Long.highestOneBit(Math.min(MAX_CACHE_SLOTS, budget.limit() / BUDGET_PER_CACHE_SLOT));
    skolems = new Skolems(known, budget);
  }

  private Terms(Terms other, int threads) {
    dictionary = other.dictionary == null ? null : other.dictionary.reader();
    known = other.known;
    skolems = other.skolems;
    arguments = other.arguments;
    maxCacheSlots = Integer.highestOneBit(other.maxCacheSlots / threads);
  }

  /** The same terms for another thread, with its share of the cache among so many. */
  public Terms fork(int threads) {
    return new Terms(this, threads);
  }

  /** Terms that all get stored ids. The dictionary takes no others until the {@link #flush}. */
  public static Terms storing(TermDictionary dictionary, MemoryBudget budget) {
    return new Terms(dictionary, true, budget);
  }

  /** A constant that stands for one of those that the terms are {@link #filling}. */
  public static Constant placeholder(int number) {
    return new Constant(NodeFactory.createVariable(Integer.toString(number)));
  }

  public Terms filling(List<Constant> placeholders) {
    arguments = placeholders;
    return this;
  }

  /** Writes the new terms to the dictionary, if this is {@link #storing}. */
  public void flush() {
    known.flush();
  }

  public Skolems skolems() {
    return skolems;
  }

  /** A blank node that no other has been. If this is {@link #storing}, that is a write. */
  public long newBlankNode() {
    return known.newBlankNode();
  }

  /** The kind of an IRI or a literal. */
  public static TermKind kindOf(Node term) {
    long inline = TermIds.inline(term);
    return inline != TermIds.NONE ? TermKind.of(inline) : TermText.of(term).kind();
  }

  /** False for the reserved ids and for {@link TermIds#NONE}. */
  public static boolean isTerm(long id) {
    return id > TermIds.DEFAULT_GRAPH;
  }

  /** The id of a computed value. */
  public long id(Value value) {
    long inline = value instanceof ExactNumber number ? number.inline() : TermIds.NONE;
    return inline != TermIds.NONE ? inStoredFormat(inline) : id(value.toNode());
  }

  /** The id of a datatype's IRI. */
  public long datatype(String iri) {
    return datatypes.computeIfAbsent(iri, unused -> id(NodeFactory.createURI(iri)));
  }

  /** Any id as the store has it. One of an older format keeps the text of some inline literals. */
  public long inStoredFormat(long id) {
    return id < TermKind.DECIMAL.id(0) || dictionary == null || dictionary.inlines(TermKind.of(id))
        ? id
        : known.id(TermText.of(TermIds.toNode(id)));
  }

  public TermOrder order() {
    return order;
  }

  /** Whether an id is in the dictionary's sorted head. */
  public boolean isSorted(long id) {
    return dictionary != null && dictionary.isSorted(id);
  }

  public Segment segment(long id) {
    Segment segment = lastSegment;
    if (segment == null || !segment.contains(id)) {
      Map.Entry<Long, Segment> before = segments.floorEntry(id);
      segment =
          before != null && before.getValue().contains(id)
              ? before.getValue()
              : dictionary == null ? Segment.of(id) : dictionary.segment(id);
      segments.put(segment.first(), segment);
      lastSegment = segment;
    }
    return segment;
  }

  public long id(Constant constant) {
    if (constant.isReserved()) {
      return constant.equals(Constant.UNBOUND) ? TermIds.UNBOUND : TermIds.DEFAULT_GRAPH;
    }
    Node term = constant.node();
    return idOfAny(
        term.isVariable() ? arguments.get(Integer.parseInt(term.getName())).node() : term);
  }

  private long idOfAny(Node term) {
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return triple(
          idOfAny(parts.getSubject()), idOfAny(parts.getPredicate()), idOfAny(parts.getObject()));
    }
    return term.isBlank() ? TermIds.ofBlank(term) : id(term);
  }

  public Constant constant(long id) {
    if (!isTerm(id)) {
      return id == TermIds.UNBOUND ? Constant.UNBOUND : Constant.DEFAULT_GRAPH;
    }
    return new Constant(node(id));
  }

  /** The id of an IRI or a literal. */
  public long id(Node term) {
    long inline = TermIds.inline(term);
    return inline != TermIds.NONE ? inStoredFormat(inline) : known.id(TermText.of(term));
  }

  /** The id of an {@code xsd:string}. */
  public long string(String text) {
    return known.id(TermText.ofString(text));
  }

  /** The id of a triple term, or {@link TermIds#NONE} if RDF allows no such triple. */
  public long triple(long subject, long predicate, long object) {
    TermKind kind = TermKind.of(subject);
    return (kind == TermKind.IRI || kind.isBlank())
            && TermKind.of(predicate) == TermKind.IRI
            && isTerm(object)
        ? known.id(TermText.ofTriple(subject, predicate, object))
        : TermIds.NONE;
  }

  /** A part of a triple term, or {@link TermIds#NONE} for any other term. */
  public long part(long id, int position) {
    return TermKind.of(id) == TermKind.TRIPLE ? text(id).part(position) : TermIds.NONE;
  }

  /** Whether the query made a term up, so that its id means nothing to the store. */
  public static boolean isLocal(long id) {
    return (id & LOCAL) != 0 && !TermKind.of(id).isInline();
  }

  public TermText text(long id) {
    TermText text = known.unstoredText(id);
    return text != null ? text : requireNonNull(dictionary).text(id);
  }

  /** Appends the bytes of a {@link #text} to a buffer. */
  public void copy(long id, TextBuffer target) {
    TermText text = known.unstoredText(id);
    if (text == null) {
      requireNonNull(dictionary).copy(id, target);
    } else {
      target.append(text.bytes(), 0, text.bytes().length);
    }
  }

  /** The id of a text that no id could hold. Only this object's own thread may ask. */
  public long id(TermText text) {
    return known.id(text, dictionary);
  }

  /** The term of any id but a reserved one. */
  public Node node(long id) {
    int slot = slot(id);
    Node node = cachedIds[slot] == id ? cachedNodes[slot] : null;
    if (node == null) {
      node = decode(id);
      if (!node.isLiteral() || node.getLiteralLexicalForm().length() <= MAX_CACHED_CHARS) {
        remember(id, node);
      }
    }
    return node;
  }

  public Value value(long id) {
    if (TermIds.isInline(id)) {
      return Value.ofInline(id);
    }
    int slot = slot(id);
    Value value = cachedIds[slot] == id ? cachedValues[slot] : null;
    if (value == null) {
      value = Value.of(node(id));
      slot = slot(id);
      if (cachedIds[slot] == id) {
        cachedValues[slot] = value;
      }
    }
    return value;
  }

  private Node decode(long id) {
    return TermKind.of(id).hasText() ? text(id).toNode(this::node) : TermIds.toNode(id);
  }

  private void remember(long id, Node node) {
    if (++misses > cachedIds.length && cachedIds.length < maxCacheSlots) {
      int slots = Math.min(maxCacheSlots, 8 * cachedIds.length);
      cachedIds = new long[slots];
      cachedNodes = new Node[slots];
      cachedValues = new Value[slots];
    }
    int slot = slot(id);
    cachedIds[slot] = id;
    cachedNodes[slot] = node;
    cachedValues[slot] = null;
  }

  /** Other ids are dense, so their low bits spread them, and the kind only shifts the start. */
  private int slot(long id) {
    long spread = TermIds.isInline(id) ? HashCommon.mix(id) : id;
    return ((int) spread + (int) (spread >>> Integer.SIZE) / 40_503) & (cachedIds.length - 1);
  }
}
