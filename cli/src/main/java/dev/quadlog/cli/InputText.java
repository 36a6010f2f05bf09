package dev.quadlog.cli;

import dev.quadlog.common.SourceText;
import dev.quadlog.storage.load.RdfInput;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** Opens the files that a command names, of which {@code -} is standard input. */
final class InputText {
  private static final String STANDARD_INPUT = "standard input";

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = EncodingName.class,
      description = "The encoding of files that are not Unicode, such as windows-1252.")
  private @Nullable Charset encoding;

  @Nullable Charset encoding() {
    return encoding;
  }

  SourceText read(Path file) {
    return isStandardInput(file)
        ? SourceText.read(STANDARD_INPUT, System.in, encoding)
        : SourceText.read(file, encoding);
  }

  static List<RdfInput> inputs(List<Path> files, RdfInput.Options options) {
    return files.stream()
        .map(
            file ->
                isStandardInput(file)
                    ? RdfInput.of(STANDARD_INPUT, System.in, options)
                    : RdfInput.of(file, options))
        .toList();
  }

  static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }

  /** Reads the name of an encoding. */
  static final class EncodingName implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name.replaceFirst("(?i)^latin-", "latin"));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + name + "' is no encoding, such as windows-1252 or ISO-8859-1");
      }
    }
  }
}
