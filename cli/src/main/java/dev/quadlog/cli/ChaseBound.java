package dev.quadlog.cli;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The option that lets a program run although nothing shows that it ends. */
final class ChaseBound {
  @Option(
      names = "--max-depth",
      paramLabel = "N",
      converter = Depth.class,
      description = "If the rules may never end, let invented values nest at most N deep.")
  private @Nullable Integer depth;

  OptionalInt maxDepth() {
    return depth == null ? OptionalInt.empty() : OptionalInt.of(depth);
  }

  /** Reads a depth. */
  static final class Depth implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("\\d{1,9}")) {
        throw new TypeConversionException("'" + text + "' is not a whole number from 0 on");
      }
      return Integer.valueOf(text);
    }
  }
}
