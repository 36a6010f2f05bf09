package dev.quadlog.datalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CSV as people save it: each file gives the clean one's rows, or names the cause. */
class CsvTest {
  private static final String MAPPED =
      "@mapping(\"p\", 0, \"name\", \"string\"). @mapping(\"p\", 1, \"km\", \"decimal\").";

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Lößnitz,1.5\nMain,525.25\n",
        "\uFEFFLößnitz,1.5\r\n\r\n,\r\n  \r\nMain,525.25",
        "Lößnitz;1.5\nMain;525.25\n",
        "Lößnitz\t1.5\nMain\t525.25\n",
        "Lößnitz,\"1,5\"\nMain,\"525,25\"\n",
        "Lößnitz,1.5,,\nMain,525.25,,\n",
        "name,km\nLößnitz,1.5\nMain,525.25\n",
        "sep=;\nLößnitz;1,5\nMain;525,25\n",
        "Rivers\n\nKM ; note; Name\n1,5;\"two\nlines\";Lößnitz\n525,25;;Main\n",
        "Rivers;\n;\nname;km\nLößnitz;1,5\nMain;525,25\n"
      })
  void readsTheSameRows(String text) throws IOException {
    for (String encoding : List.of("UTF-8", "UTF-16LE")) {
      assertThat(rows("csv", MAPPED, text.getBytes(encoding)))
          .containsExactlyInAnyOrder("\"Lößnitz\" 1.5", "\"Main\" 525.25");
    }
  }

  @Test
  void headerWithoutNamesIsFoundBelowItsTitle() throws IOException {
    assertThat(rows("csv useHeaders=true", "", "Rivers;\nA;B\nx;\"1\n2\"\n"))
        .containsExactly("\"x\" \"1\\n2\"");
  }

  @Test
  void titleThatCouldBeDataIsAnErrorUntilTheHeaderIsStated() throws IOException {
    String text = "Rivers, 2026\nname,km\nMain,525.25\n";
    assertThatThrownBy(() -> rows("csv", MAPPED, text))
        .hasMessageContainingAll("p.csv:2", "useHeaders=true");
    assertThat(rows("csv useHeaders=true", MAPPED, text)).containsExactly("\"Main\" 525.25");
  }

  @Test
  void twoReadingsAreAnErrorUntilOneIsChosen() throws IOException {
    assertThatThrownBy(() -> rows("csv", "", "a;1,5\nb;2,5\n"))
        .hasMessageContaining("could be the delimiter");
    assertThat(rows("csv delimiter=';'", "", "a;1,5\n")).containsExactly("\"a\" \"1,5\"");
    assertThatThrownBy(() -> rows("tsv", MAPPED, "a\t1,234\n"))
        .hasMessageContainingAll("p.csv:1", "decimal=");
    assertThatThrownBy(() -> rows("tsv", MAPPED, "a\t1,5\nb\t1.234\n"))
        .hasMessageContainingAll("p.csv:2", "decimal=");
    assertThat(rows("tsv decimal=','", MAPPED, "a\t1,234\nb\t1.234,5\n"))
        .containsExactlyInAnyOrder("\"a\" 1.234", "\"b\" 1234.5");
    assertThat(rows("tsv decimal='.'", MAPPED, "a\t1,234.5\n")).containsExactly("\"a\" 1234.5");
    assertThatThrownBy(() -> rows("tsv decimal='.'", MAPPED, "a\t1,5\n"))
        .hasMessageContaining("is not of the type");
  }

  @Test
  void likelyHeaderThatIsReadAsDataGetsAWarning() throws IOException {
    assertThat(evaluate("csv", "", "name,km\na,1\nb,2\n".getBytes(UTF_8)).check())
        .singleElement()
        .asString()
        .contains("looks like a header");
    assertThat(evaluate("csv useHeaders=false", "", "name,km\na,1\nb,2\n".getBytes(UTF_8)).check())
        .isEmpty();
  }

  @Test
  void legacyEncodingIsNamedAsTheCause() throws IOException {
    byte[] text = "é,x\n".getBytes("windows-1252");
    assertThatThrownBy(() -> rows("csv", "", text))
        .hasMessageContainingAll("p.csv:1:1", "--encoding");
    assertThat(rows("csv encoding=windows-1252", "", text)).containsExactly("\"é\" \"x\"");
  }

  @Test
  void emptyFileHasNoRowsAndQuotedEmptyCellsAreOne() throws IOException {
    assertThat(rows("csv useHeaders=true", MAPPED, "")).isEmpty();
    assertThat(rows("csv", "", "\"\",\n")).containsExactly("\"\" \"\"");
  }

  @Test
  void anyTextGivesRowsOrAnErrorWithItsPlace() throws IOException {
    Random random = new Random(1);
    List<String> parts =
        List.of(",", ";", "\t", "\"", "\n", "\r", "name", "km", "1", "234", ".", " ", "sep=", "é");
    for (int i = 0; i < Integer.getInteger("quadlog.cases", 1500); i++) {
      String text =
          random
              .ints(random.nextInt(14), 0, parts.size())
              .mapToObj(parts::get)
              .collect(Collectors.joining());
      Throwable fault =
          catchThrowable(
              () ->
                  rows(
                      random.nextBoolean() ? "csv" : "csv useHeaders=true",
                      random.nextBoolean() ? MAPPED : "",
                      text));
      if (fault != null) {
        assertThat(fault)
            .as(text)
            .isInstanceOf(QuadlogException.class)
            .hasMessageContaining("p.csv");
      }
    }
  }

  private List<String> rows(String kind, String mappings, String text) throws IOException {
    return rows(kind, mappings, text.getBytes(UTF_8));
  }

  private List<String> rows(String kind, String mappings, byte[] text) throws IOException {
    return Programs.lines(evaluate(kind, mappings, text));
  }

  private Evaluation evaluate(String kind, String mappings, byte[] text) throws IOException {
    Files.write(directory.resolve("p.csv"), text);
    String program =
        "@bind(\"p\", \"%s\", \".\", \"p.csv\"). %s q(X, Y) :- p(X, Y). @output(\"q\")."
            .formatted(kind, mappings);
    return Programs.evaluate(new SourceText("test.dl", program, directory.toUri().toString()));
  }
}
