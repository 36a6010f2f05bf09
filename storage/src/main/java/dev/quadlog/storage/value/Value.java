package dev.quadlog.storage.value;

import dev.quadlog.storage.term.InlineMoments;
import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.jspecify.annotations.Nullable;

/** What a term means. Terms with different spellings may have equal values. */
public sealed interface Value
    permits Numeric, BooleanValue, StringValue, Moment, DurationValue, Opaque {
  /** The term that a computation gives for this value. */
  Node toNode();

  /** The result of a cast to {@code xsd:string}. */
  String canonical();

  /** This value as one of a class, which it must be. */
  default <T extends Value> T as(Class<T> type) {
    ValueError.require(type.isInstance(this));
    return type.cast(this);
  }

  /** The value of any term. A literal that is not valid for its datatype is {@link Opaque}. */
  static Value of(Node term) {
    if (!term.isLiteral()) {
      return new Opaque(term);
    }
    if (!term.getLiteralLanguage().isEmpty()) {
      TextDirection direction = term.getLiteralBaseDirection();
      return new StringValue(
          term.getLiteralLexicalForm(),
          term.getLiteralLanguage() + (direction == null ? "" : "--" + direction.direction()));
    }
    XsdType type = XsdType.of(term.getLiteralDatatypeURI());
    Value value = type == null ? null : parse(type, term.getLiteralLexicalForm());
    return value != null ? value : new Opaque(term);
  }

  /** The value of a lexical form, or null if it has none. Space around it is ignored. */
  static @Nullable Value parse(XsdType type, String text) {
    if (type == XsdType.STRING) {
      return StringValue.of(text);
    }
    String bare = StringUtils.strip(text, " \t\r\n");
    if (type.isNumber()) {
      return type == XsdType.DOUBLE || type == XsdType.FLOAT
          ? FloatingNumber.parse(type, bare)
          : ExactNumber.parse(type, bare);
    } else if (type.isMoment()) {
      return Moment.parse(type, bare);
    }
    return type.isDuration() ? DurationValue.parse(type, bare) : BooleanValue.parse(bare);
  }

  /** The value of a literal that its id holds. */
  static Value ofInline(long id) {
    return switch (TermKind.of(id)) {
      case BOOLEAN -> new BooleanValue(id == TermIds.TRUE);
      case DOUBLE, FLOAT -> new FloatingNumber(InlineNumbers.toDouble(id), TermIds.datatype(id));
      case DATE_TIME, DATE_OR_TIME ->
          new Moment(
              InlineMoments.type(id),
              BigDecimal.valueOf(InlineMoments.instant(id), 3),
              InlineMoments.hasZone(id) ? Integer.valueOf(InlineMoments.zoneMinutes(id)) : null);
      default -> new ExactNumber(InlineNumbers.toBigDecimal(id), TermIds.datatype(id));
    };
  }
}
