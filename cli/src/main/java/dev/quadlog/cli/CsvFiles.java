package dev.quadlog.cli;

import dev.quadlog.cli.format.CsvWriter;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.ast.Output;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes the certain answers of each output, those without labelled nulls, to a file. */
final class CsvFiles {
  private CsvFiles() {}

  /** No file is replaced until all are complete. */
  static void write(Evaluation evaluation, Path directory) {
    Map<Path, Path> drafts = new LinkedHashMap<>();
    try {
      Files.createDirectories(directory);
      for (Output output : evaluation.outputs()) {
        Path draft = directory.resolve("." + output.name() + "." + ProcessHandle.current().pid());
        drafts.put(draft, directory.resolve(output.name() + ".csv"));
        write(evaluation.rows(output), draft);
      }
      for (Map.Entry<Path, Path> draft : drafts.entrySet()) {
        Files.move(draft.getKey(), draft.getValue(), StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot write to " + directory, e);
    } finally {
      drafts.keySet().forEach(draft -> draft.toFile().delete());
    }
  }

  private static void write(Rows rows, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      while (rows.next()) {
        if (rows.isCertain()) {
          CsvWriter.writeRow(rows, out);
          out.write('\n');
        }
      }
    }
  }
}
