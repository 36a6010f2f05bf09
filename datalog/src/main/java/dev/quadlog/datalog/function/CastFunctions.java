package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.Casts;
import dev.quadlog.storage.value.Moment;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** The casts, which are named by their datatypes. */
final class CastFunctions {
  private static final String ANY_URI = XsdType.NAMESPACE + "anyURI";

  private CastFunctions() {}

  static @Nullable FunctionEntry find(String iri) {
    if (iri.equals(ANY_URI)) {
      return function(1, StrictCode.onValues(a -> anyUri(a[0])));
    }
    XsdType type = XsdType.of(iri);
    if (type == null) {
      return null;
    }
    StrictCode code =
        new StrictCode((a, row, out) -> cast(a[0], row, type, out), a -> cast(a[0], type));
    return function(1, code)
        .with(type == XsdType.FLOAT ? NumericResult.ANY : NumericResult.NO_FLOAT);
  }

  private static Value cast(Value value, XsdType type) {
    Value result = Casts.cast(value, type);
    if (type == XsdType.DATE_TIME_STAMP) {
      ValueError.require(result.as(Moment.class).zone() != null);
      return Value.of(type.literal(result.canonical()));
    }
    return result;
  }

  private static boolean cast(Results argument, int row, XsdType type, Results out) {
    long id = argument.ids[row];
    if (type == XsdType.DOUBLE) {
      return argument.isPrimitive(row) && out.setDouble(row, argument.toDouble(row));
    } else if (type == XsdType.STRING) {
      Text text = argument.string(row);
      return text != null && out.setText(row, text.bytes, text.start, text.end, Text.NO_TAG);
    } else if (type == XsdType.INTEGER && TermKind.BOOLEAN.has(id)) {
      return out.set(row, TermIds.ofInteger(id - TermIds.FALSE));
    } else if (!InlineNumbers.isExact(id)) {
      return MomentKernels.cast(id, type, row, out);
    }
    long digits = InlineNumbers.unscaled(id);
    return type == XsdType.INTEGER
        ? out.set(row, TermIds.ofInteger(digits / InlineNumbers.power(InlineNumbers.scale(id))))
        : type == XsdType.DECIMAL
            && out.set(row, InlineNumbers.ofDecimal(digits, InlineNumbers.scale(id)));
  }

  private static Value anyUri(Value value) {
    if (value instanceof Opaque other && other.term().isLiteral()) {
      ValueError.require(XsdType.of(other.term().getLiteralDatatypeURI()) == null);
    } else {
      ValueError.require(value instanceof StringValue || value instanceof Opaque);
    }
    return new Opaque(
        NodeFactory.createLiteralDT(
            StringFunctions.normalizeSpace(value.canonical()), XSDDatatype.XSDanyURI));
  }
}
