package dev.quadlog.cli;

import dev.quadlog.common.Parallelism;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** {@code --threads}, which {@link Main} hands to the console for whichever command has it. */
final class ThreadsOption {
  static final String NAME = "--threads";

  @Option(
      names = NAME,
      paramLabel = "N",
      converter = Count.class,
      description = "Evaluate on at most N threads; by default one for each core.")
  int threads;

  /** Reads a number of threads. */
  static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      int count = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
      if (count < 1 || count > Parallelism.MAX_THREADS) {
        throw new TypeConversionException(
            "'" + text + "' is not a number from 1 to " + Parallelism.MAX_THREADS);
      }
      return count;
    }
  }
}
