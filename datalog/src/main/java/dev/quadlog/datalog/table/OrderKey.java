package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A term's place in SPARQL's order: unbound, blank nodes, IRIs, literals, triple terms. Terms of
 * equal value tie. {@link ValueOrder#compareForSort} has the order of literals.
 */
public final class OrderKey implements Comparable<OrderKey> {
  /** About what one takes without its text, with a place in a list. */
  private static final int BYTES = 120;

  private final long id;

  /** That of an IRI or a string, which compare by their bytes. */
  private final @Nullable TermText text;

  /** That of any other literal. */
  private final @Nullable Value value;

  private final List<OrderKey> parts;

  private OrderKey(long id, @Nullable TermText text, @Nullable Value value, List<OrderKey> parts) {
    this.id = id;
    this.text = text;
    this.value = value;
    this.parts = parts;
  }

  public static OrderKey of(long id, Terms terms) {
    return switch (TermKind.of(id)) {
      case RESERVED, BLANK, LABELLED_NULL -> new OrderKey(id, null, null, List.of());
      case IRI, STRING, LANGUAGE_STRING -> new OrderKey(id, terms.text(id), null, List.of());
      case TRIPLE ->
          new OrderKey(
              id,
              null,
              null,
              IntStream.range(0, 3).mapToObj(i -> of(terms.part(id, i), terms)).toList());
      default -> new OrderKey(id, null, terms.value(id), List.of());
    };
  }

  /** About what it takes of the heap. */
  public long bytes() {
    return (long) BYTES
        + (text != null
            ? text.bytes().length
            : value instanceof Opaque ? value.canonical().length() : 0);
  }

  @Override
  public int compareTo(OrderKey other) {
    if (rank() != other.rank()) {
      return Integer.compare(rank(), other.rank());
    } else if (text != null && other.text != null) {
      return compare(text, other.text);
    } else if (value != null || other.value != null) {
      // Among other literals, one string stands for all.
      Value string = StringValue.of("");
      return ValueOrder.compareForSort(
          value != null ? value : string, other.value != null ? other.value : string);
    }
    int order = parts.isEmpty() ? Long.compare(id, other.id) : 0;
    for (int i = 0; order == 0 && i < parts.size(); i++) {
      order = parts.get(i).compareTo(other.parts.get(i));
    }
    return order;
  }

  private int rank() {
    TermKind kind = TermKind.of(id);
    return kind.isLiteral() ? TermKind.STRING.code() : kind.code();
  }

  /** By the lexical form, and then by the language. */
  private static int compare(TermText one, TermText other) {
    byte[] left = one.bytes();
    byte[] right = other.bytes();
    int order =
        Arrays.compareUnsigned(
            left, one.lexicalStart(), left.length, right, other.lexicalStart(), right.length);
    return order != 0 ? order : one.qualifier().compareTo(other.qualifier());
  }
}
