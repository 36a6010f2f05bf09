package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** An {@code xsd:boolean}. */
public record BooleanValue(boolean value) implements Value {
  static @Nullable BooleanValue parse(String text) {
    return switch (text) {
      case "true", "1" -> new BooleanValue(true);
      case "false", "0" -> new BooleanValue(false);
      default -> null;
    };
  }

  /** The effective boolean value of any value that has one. */
  public static boolean effective(Value value) {
    if (value instanceof BooleanValue truth) {
      return truth.value;
    } else if (value instanceof ExactNumber number) {
      return number.value().signum() != 0;
    } else if (value instanceof FloatingNumber number) {
      return number.value() != 0 && !Double.isNaN(number.value());
    } else if (value instanceof Opaque other && other.term().isLiteral()) {
      // A number or a boolean that is spelled wrongly is false.
      XsdType type = XsdType.of(other.term().getLiteralDatatypeURI());
      if (type != null && (type == XsdType.BOOLEAN || type.isNumber())) {
        return false;
      }
    }
    return !StringValue.argument(value).text().isEmpty();
  }

  @Override
  public Node toNode() {
    return XsdType.BOOLEAN.literal(canonical());
  }

  @Override
  public String canonical() {
    return Boolean.toString(value);
  }
}
