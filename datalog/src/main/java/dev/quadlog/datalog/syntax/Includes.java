package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the text that an {@code @include} names. */
@FunctionalInterface
public interface Includes {
  /** Looks beside the including file, for the name itself or with one of the usual extensions. */
  Includes FILES =
      (including, name) -> {
        Path file = beside(including, name);
        return Stream.of("", ".dl", ".vada")
            .map(extension -> Path.of(file + extension))
            .filter(Files::isRegularFile)
            .findFirst()
            .map(found -> SourceText.read(found, including.encoding()));
      };

  Optional<SourceText> find(SourceText including, String name);

  /** A path that is relative to the directory of a text, and as short as it can be. */
  static Path beside(SourceText text, String path) {
    Path base = text.base().startsWith("file:") ? Path.of(URI.create(text.base())) : Path.of("");
    Path directory =
        text.base().endsWith("/") || base.getParent() == null ? base : base.getParent();
    Path file = directory.resolve(path).toAbsolutePath().normalize();
    Path here = Path.of("").toAbsolutePath();
    return file.startsWith(here) ? here.relativize(file) : file;
  }
}
