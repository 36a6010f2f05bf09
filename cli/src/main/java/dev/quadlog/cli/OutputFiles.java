package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.quadlog.cli.format.ByteSink;
import dev.quadlog.cli.format.CsvWriter;
import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.FileRights;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.ast.FileBinding;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;

/** Writes the outputs of a program to files. None is replaced until all are complete. */
final class OutputFiles implements AutoCloseable {
  private final Map<Path, Path> drafts = new LinkedHashMap<>();

  private interface Content {
    void writeTo(Writer out) throws IOException;
  }

  /** Writes the certain answers, those without labelled nulls, as CSV without a header. */
  void addCertain(Rows rows, Path file) {
    add(file, out -> CsvWriter.write(rows, Rows::isCertain, CSVFormat.RFC4180, ByteSink.of(out)));
  }

  /** Writes all rows as a {@code @bind} asks. */
  void add(Rows rows, FileBinding binding) {
    if (Objects.equals(binding.options().decimal(), ',')) {
      throw binding.origin().error("numbers are written with a decimal point only");
    } else if (binding.rdf()) {
      add(binding.file(), out -> writeStatements(rows, binding, out));
      return;
    }
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(Objects.requireNonNullElse(binding.options().delimiter(), ','))
            .setRecordSeparator('\n')
            .get();
    add(
        binding.file(),
        out -> {
          if (Objects.equals(binding.options().header(), true)) {
            format.printRecord(
                out,
                IntStream.range(0, rows.columns().size())
                    .mapToObj(
                        i ->
                            binding.columns().get(i).name().isEmpty()
                                ? rows.columns().get(i)
                                : binding.columns().get(i).name())
                    .toArray());
          }
          CsvWriter.write(rows, all -> true, format, ByteSink.of(out));
        });
  }

  private static void writeStatements(Rows rows, FileBinding binding, Writer out)
      throws IOException {
    while (rows.next()) {
      List<Node> terms =
          IntStream.range(0, Math.min(3, rows.columns().size()))
              .mapToObj(rows::get)
              .filter(Objects::nonNull)
              .toList();
      Node graph = rows.columns().size() > 3 ? rows.get(3) : null;
      if (terms.size() < 3
          || !TermSyntax.isRdf(Quad.create(graph, terms.get(0), terms.get(1), terms.get(2)))) {
        throw binding
            .origin()
            .error(
                binding.predicate()
                    + " has a row that is no RDF statement: "
                    + terms.stream().map(TermSyntax::full).collect(joining(" ")));
      }
      out.write(
          TermSyntax.statement(Triple.create(terms.get(0), terms.get(1), terms.get(2)), graph));
    }
  }

  private void add(Path file, Content content) {
    Path draft =
        file.resolveSibling("." + file.getFileName() + "." + ProcessHandle.current().pid());
    if (drafts.put(draft, file) != null) {
      throw new QuadlogException("two outputs are bound to " + file);
    }
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      try (Writer out = Files.newBufferedWriter(StoreFiles.checked(draft))) {
        FileRights.copy(StoreFiles.checked(file), draft);
        content.writeTo(out);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot write " + file, e);
    }
  }

  void commit() {
    drafts.forEach(
        (draft, file) -> {
          try {
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
          } catch (IOException e) {
            throw QuadlogException.of("cannot write " + file, e);
          }
        });
  }

  @Override
  public void close() {
    drafts.keySet().forEach(draft -> draft.toFile().delete());
  }
}
