package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;
import java.util.stream.IntStream;
import javax.xml.datatype.DatatypeConstants;
import javax.xml.datatype.XMLGregorianCalendar;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.expr.NodeValue;

/**
 * A term's place in SPARQL's order: unbound, blank nodes, IRIs, literals, triple terms. Where
 * SPARQL leaves the order of literals open, it is numbers, booleans, instants, strings and then all
 * others. Terms of equal value tie.
 */
public record OrderKey(
    Family family, BigDecimal number, String text, String qualifier, List<OrderKey> parts)
    implements Comparable<OrderKey> {

  /** About what one takes without its text, with a place in a list. */
  public static final int BYTES = 120;

  /** Terms that are compared with each other by value. */
  public enum Family {
    UNBOUND,
    BLANK,
    IRI,
    NEGATIVE_INFINITY,
    NUMBER,
    POSITIVE_INFINITY,
    NOT_A_NUMBER,
    BOOLEAN,
    INSTANT,
    STRING,
    OTHER,
    TRIPLE
  }

  /** Whether two terms compare as their ids do, so that neither needs a key. */
  public static boolean isOrderOfIds(long one, long other) {
    return one == other
        || (TermKind.of(one) == TermKind.INTEGER && TermKind.of(other) == TermKind.INTEGER);
  }

  public static OrderKey of(long id, Terms terms) {
    return switch (TermKind.of(id)) {
      case RESERVED -> number(Family.UNBOUND, BigDecimal.valueOf(id));
      case BLANK, LABELLED_NULL -> number(Family.BLANK, BigDecimal.valueOf(id));
      case IRI -> text(Family.IRI, terms.node(id).getURI(), "");
      case INTEGER -> number(Family.NUMBER, BigDecimal.valueOf(TermIds.integerValue(id)));
      case STRING ->
          text(Family.STRING, new String(terms.text(id).bytes(), StandardCharsets.UTF_8), "");
      case LANGUAGE_STRING -> {
        Node node = terms.node(id);
        yield text(Family.STRING, node.getLiteralLexicalForm(), node.getLiteralLanguage());
      }
      case TRIPLE ->
          new OrderKey(
              Family.TRIPLE,
              BigDecimal.ZERO,
              "",
              "",
              IntStream.range(0, 3).mapToObj(i -> of(terms.part(id, i), terms)).toList());
      case TYPED, BOOLEAN -> typed(terms.value(id));
    };
  }

  private static OrderKey typed(NodeValue value) {
    if (value.isDecimal()) {
      return number(Family.NUMBER, value.getDecimal());
    }
    if (value.isNumber()) {
      double number = value.getDouble();
      if (Double.isFinite(number)) {
        return number(Family.NUMBER, BigDecimal.valueOf(number));
      }
      Family infinite = number < 0 ? Family.NEGATIVE_INFINITY : Family.POSITIVE_INFINITY;
      return number(Double.isNaN(number) ? Family.NOT_A_NUMBER : infinite, BigDecimal.ZERO);
    }
    if (value.isBoolean()) {
      return number(Family.BOOLEAN, value.getBoolean() ? BigDecimal.ONE : BigDecimal.ZERO);
    }
    if (value.hasDateTime()) {
      return number(Family.INSTANT, seconds(value.getDateTime()));
    }
    Node node = value.asNode();
    return text(Family.OTHER, node.getLiteralLexicalForm(), node.getLiteralDatatypeURI());
  }

  /** A time without a zone counts as UTC. */
  private static BigDecimal seconds(XMLGregorianCalendar time) {
    boolean zoned = time.getTimezone() != DatatypeConstants.FIELD_UNDEFINED;
    TimeZone zone = zoned ? time.getTimeZone(0) : TimeZone.getTimeZone(ZoneOffset.UTC);
    long millis = time.toGregorianCalendar(zone, Locale.ROOT, null).getTimeInMillis();
    return BigDecimal.valueOf(Math.floorDiv(millis, 1000))
        .add(Objects.requireNonNullElse(time.getFractionalSecond(), BigDecimal.ZERO));
  }

  private static OrderKey number(Family family, BigDecimal number) {
    return new OrderKey(family, number, "", "", List.of());
  }

  private static OrderKey text(Family family, String text, String qualifier) {
    return new OrderKey(family, BigDecimal.ZERO, text, qualifier, List.of());
  }

  /** About what it takes of the heap. */
  public long bytes() {
    return (long) BYTES + text.length();
  }

  @Override
  public int compareTo(OrderKey other) {
    int order = family.compareTo(other.family);
    order = order != 0 ? order : number.compareTo(other.number);
    order = order != 0 ? order : compareCodePoints(text, other.text);
    for (int i = 0; order == 0 && i < parts.size(); i++) {
      order = parts.get(i).compareTo(other.parts.get(i));
    }
    return order != 0 ? order : qualifier.compareTo(other.qualifier);
  }

  /** Differs from {@link String#compareTo}, which puts surrogates below U+E000. */
  public static int compareCodePoints(String left, String right) {
    int length = Math.min(left.length(), right.length());
    for (int i = 0; i < length; i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return Integer.compare(left.length(), right.length());
  }
}
