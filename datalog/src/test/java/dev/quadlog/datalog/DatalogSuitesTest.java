package dev.quadlog.datalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.syntax.ProgramParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The public programs, with and without existential rules, by the number and the digest of their
 * certain answers.
 */
@EnabledIfSystemProperty(
    named = "quadlog.suites",
    matches = ".+",
    disabledReason = "set quadlog.suites to run the public suites")
class DatalogSuitesTest {
  @TestFactory
  Stream<DynamicTest> programs() throws IOException {
    return Stream.concat(programs("datalog"), programs("programs"));
  }

  private static Stream<DynamicTest> programs(String suite) throws IOException {
    Path root = Path.of(System.getProperty("quadlog.suites"), suite);
    try (Stream<Path> files = Files.find(root, 3, (file, unused) -> file.endsWith("program.dl"))) {
      return files.sorted().toList().stream()
          .map(
              file -> dynamicTest(root.relativize(file.getParent()).toString(), () -> check(file)));
    }
  }

  private static void check(Path file) throws IOException {
    if (file.getParent().getFileName().toString().matches("synth[GH].*")) {
      assertThatThrownBy(() -> ProgramParser.read(SourceText.read(file)))
          .hasMessageContaining("equality rules");
      return;
    }
    Script script = ProgramParser.read(SourceText.read(file)).script(Map.of()).forCertainAnswers();
    Evaluation evaluation = new Evaluation(script, null, Settings.of(new Cancellation()));
    List<String> found =
        evaluation.outputs().stream()
            .map(output -> output.name() + "\t" + digest(evaluation.rows(output)))
            .toList();
    List<String> expected =
        Files.readAllLines(file.resolveSibling("expected.tsv")).stream()
            .skip(1)
            .map(line -> String.join("\t", List.of(line.split("\t")).subList(0, 3)))
            .toList();
    assertThat(found).containsExactlyInAnyOrderElementsOf(expected);
  }

  private static String digest(Rows rows) {
    long count = 0;
    long sum = 0;
    while (rows.next()) {
      CRC32 crc = new CRC32();
      crc.update(
          IntStream.range(0, rows.columns().size())
              .mapToObj(c -> rows.get(c).getLiteralLexicalForm())
              .collect(joining("\t"))
              .getBytes(UTF_8));
      count++;
      sum += crc.getValue();
    }
    return count + "\t" + sum;
  }
}
