package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.vocabulary.RDF;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** RDF files as people have them: each gives the clean file's statements, or names the cause. */
class FilesTest {
  private static final String CLEAN = "<http://e/s> <http://e/p> \"café\"";
  private static final String RDF =
      "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='http://e/'";
  private static final Map<String, String> TEXTS =
      Map.of(
          "nt", CLEAN + " .",
          "ttl", "@prefix e: <http://e/> .\r\ne:s e:p 'café' .\r\n",
          "trig", "{ " + CLEAN + " }",
          "rdf",
              "<rdf:RDF " + RDF + "><rdf:Description rdf:about='http://e/s' e:p='café'/></rdf:RDF>",
          "jsonld", "{\"@context\": {\"e\": \"http://e/\"}, \"@id\": \"e:s\", \"e:p\": \"café\"}");

  @TempDir Path directory;
  private final List<String> warnings = new ArrayList<>();
  private final List<String> skipped = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeIsReadWithOrWithoutItsMarkUnderAnyName(String encoding) throws IOException {
    for (Map.Entry<String, String> text : TEXTS.entrySet()) {
      for (String mark : List.of("", "\uFEFF")) {
        byte[] bytes = (mark + text.getValue()).getBytes(encoding);
        for (String name :
            List.of(
                "é #1." + text.getKey().toUpperCase(Locale.ROOT), "data", "data.txt", "data.owl")) {
          assertThat(read(write(name, bytes)))
              .as("%s as %s", text.getKey(), name)
              .containsExactly(CLEAN);
        }
      }
    }
  }

  @Test
  void legacyEncodingIsNamedAsTheCauseAndReadOnRequest() throws IOException {
    Charset legacy = Charset.forName("windows-1252");
    for (Map.Entry<String, String> text : TEXTS.entrySet()) {
      Path old = write("old." + text.getKey(), text.getValue().getBytes(legacy));
      assertThatThrownBy(() -> read(old))
          .hasMessageContainingAll("byte 0xE9 is not UTF-8", "--encoding");
      assertThat(read(old, RdfInput.Options.encoded(legacy))).containsExactly(CLEAN);
      assertThat(
              read(
                  write("new." + text.getKey(), text.getValue()), RdfInput.Options.encoded(legacy)))
          .containsExactly(CLEAN);
    }
    String declared = "<?xml version='1.0' encoding='ISO-8859-1'?>" + TEXTS.get("rdf");
    assertThat(read(write("declared.rdf", declared.getBytes(legacy)))).containsExactly(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.nt", "a.ttl", "a.rdf", "a.jsonld", "a"})
  void emptyFileHasNoStatements(String name) throws IOException {
    assertThat(read(write(name, ""))).isEmpty();
  }

  @Test
  void wrongNameWithinTheTurtleFamilyGetsAHint() throws IOException {
    assertThatThrownBy(() -> read(write("a.nt", TEXTS.get("ttl"))))
        .hasMessageContaining("--format ttl");
    assertThatThrownBy(() -> read(write("a.ttl", CLEAN + " <http://e/g> .")))
        .hasMessageContaining("--format nq");
    assertThat(read(write("a.ttl", TEXTS.get("rdf")))).containsExactly(CLEAN);
    assertThat(warnings).singleElement().asString().contains("is read as RDF/XML");
  }

  @Test
  void otherFormatsAreNotTakenForRdf() {
    assertThatThrownBy(() -> read(write("a.rdf", "<html><body/></html>")))
        .hasMessageContaining("does not look like RDF/XML");
    assertThatThrownBy(() -> read(write("a.json", "{\"name\": 1}")))
        .hasMessageContaining("does not look like JSON-LD");
    assertThatThrownBy(() -> read(write("a.csv", "a,b\n1,2\n")))
        .hasMessageContaining("cannot tell the syntax");
    assertThatThrownBy(
            () -> read(write("a.jsonld", TEXTS.get("jsonld") + "\n" + TEXTS.get("jsonld"))))
        .hasMessageContaining("a.jsonld:2:");
  }

  @Test
  void directoriesAndArchivesGiveTheirRdfFiles() throws IOException {
    String blank = "_:b <http://e/p> 1 .";
    Map<String, byte[]> files =
        new TreeMap<>(
            Map.of(
                "a.ttl",
                blank.getBytes(UTF_8),
                "sub/b.ttl.gz",
                gzip(blank.getBytes(UTF_8)),
                "README.md",
                "# Hi".getBytes(UTF_8),
                "__MACOSX/._a.ttl",
                new byte[] {0, 5}));
    ByteArrayOutputStream zip = new ByteArrayOutputStream();
    ByteArrayOutputStream tar = new ByteArrayOutputStream();
    try (ZipOutputStream zipped = new ZipOutputStream(zip);
        TarArchiveOutputStream tarred = new TarArchiveOutputStream(tar)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        Path copy = write("all/" + file.getKey(), file.getValue());
        zipped.putNextEntry(new ZipEntry(file.getKey()));
        zipped.write(file.getValue());
        tarred.putArchiveEntry(new TarArchiveEntry(copy, file.getKey()));
        tarred.write(file.getValue());
        tarred.closeArchiveEntry();
      }
    }
    for (Path input :
        List.of(
            directory.resolve("all"),
            write("a.zip", zip.toByteArray()),
            write("a.zip.gz", gzip(zip.toByteArray())),
            write("a.tgz", gzip(tar.toByteArray())))) {
      warnings.clear();
      assertThat(read(input)).hasSize(2).doesNotHaveDuplicates();
      assertThat(warnings).singleElement().asString().contains("left out", "README.md");
    }
    assertThatThrownBy(
            () -> read(write("cut.zip", Arrays.copyOf(zip.toByteArray(), zip.size() / 2))))
        .hasMessageContaining("cut short");
    assertThatThrownBy(
            () ->
                read(write("cut.tar", Arrays.copyOf(tar.toByteArray(), tar.size() / 2048 * 1024))))
        .hasMessageContaining("cut short");
    assertThatThrownBy(() -> read(Files.createDirectory(directory.resolve("none"))))
        .hasMessageContaining("holds no RDF file");
  }

  @Test
  void nothingInAFileReadsAnother() throws IOException {
    String secret = write("secret", "{\"@context\": {}}").toUri().toString();
    String body = TEXTS.get("rdf").replace("café", "&x;");
    for (String type :
        List.of("[<!ENTITY x SYSTEM '%s'>]", "SYSTEM '%s'", "[<!ENTITY %% p SYSTEM '%s'> %%p;]")) {
      assertThatThrownBy(
              () -> read(write("a.rdf", "<!DOCTYPE r " + type.formatted(secret) + ">" + body)))
          .hasMessageContaining("no other file is read");
    }
    Files.createDirectory(directory.resolve("apart"));
    assertThatThrownBy(() -> read(write("apart/a.jsonld", "{\"@context\": \"" + secret + "\"}")))
        .hasMessageContaining("which is not fetched");
    assertThat(read(write("a.rdf", "<!DOCTYPE r [<!ENTITY x 'café'>]>" + body)))
        .containsExactly(CLEAN);
    String growing =
        IntStream.range(1, 10)
            .mapToObj(i -> "<!ENTITY e%d '%s'>".formatted(i, ("&e" + (i - 1) + ";").repeat(10)))
            .collect(Collectors.joining());
    assertThatThrownBy(
            () -> read(write("a.rdf", "<!DOCTYPE r [<!ENTITY e0 'ha'>" + growing + "]>" + body)))
        .hasMessageContaining("expands to more than");
  }

  @Test
  void oddTermsAreKeptWithOneWarningEach() throws IOException {
    List<String> lines =
        Stream.of(
                "\"many\"^^<http://www.w3.org/2001/XMLSchema#date>",
                "<http://e/100%>",
                "<http://e/a#b#c>",
                "<http://e/a|b>")
            .map(term -> "<http://e/s> <http://e/p> " + term)
            .toList();
    for (String name : List.of("a.nt", "a.ttl")) {
      warnings.clear();
      assertThat(
              read(write(name, String.join(" .\n", lines) + " .")).stream()
                  .map(line -> line.replace("\\u007C", "|")))
          .containsExactlyElementsOf(lines);
      assertThat(warnings)
          .hasSameSizeAs(lines)
          .allMatch(warning -> warning.contains("kept as written"));
    }
  }

  @Test
  void oddRelativeIriIsResolved() throws IOException {
    assertThat(read(write("a.ttl", "@base <http://e/x/> . <../s> <../p> <100%#a#b> .")))
        .containsExactly("<http://e/s> <http://e/p> <http://e/x/100%#a#b>");
  }

  @Test
  void jsonKeyWithoutAnIriGetsAWarning() throws IOException {
    assertThat(
            read(write("a.jsonld", TEXTS.get("jsonld").replace("\"@id\"", "\"age\": 3, \"@id\""))))
        .containsExactly(CLEAN);
    assertThat(warnings).singleElement().asString().endsWith("such as \"age\"");
  }

  @Test
  void lenientSkipsAndListsBrokenLines() throws IOException {
    String good = "<e:s> <e:p> <e:o> .";
    String text =
        String.join(
            "\n",
            good,
            "<e:s> <e:p> \"open .",
            good,
            "<e:s> <e:p> \"é\" .",
            "<e:s> <e:p> <e:lost> . rest",
            "<e:s> <e:p> <e:o>",
            "<e:s> <e:p> \"\\uD800\" .",
            good);
    Path file = write("a.nt", text.getBytes(StandardCharsets.ISO_8859_1));
    RdfInput.Options lenient = new RdfInput.Options(null, null, null, null, true);
    assertThat(read(file, lenient)).hasSize(3).containsOnly("<e:s> <e:p> <e:o>");
    assertThat(skipped)
        .map(message -> message.replaceFirst(".*a\\.nt:(\\d+):.*", "$1"))
        .containsExactly("2", "4", "5", "6", "7");
    assertThatThrownBy(() -> read(write("b.nt", TEXTS.get("ttl")), lenient))
        .hasMessageContaining("--format ttl");
  }

  @Test
  void nestingIsReadFarAndThenRefused() throws IOException {
    IntFunction<String> nested =
        depth -> "[] <e:p> " + "[ <e:p> ".repeat(depth) + "1" + "]".repeat(depth) + ".";
    assertThat(read(write("a.ttl", nested.apply(10_000)))).hasSize(10_001);
    assertThatThrownBy(() -> read(write("a.ttl", nested.apply(2_000_000))))
        .hasMessageContaining("nested too deeply");
  }

  @Test
  void damagedFilesGiveStatementsOrAnErrorWithTheirName() throws IOException {
    Random random = new Random(1);
    String junk = "<>\"'{}[]\\@:.#&;%_^ \n\0é";
    for (int i = 0; i < Integer.getInteger("quadlog.cases", 400); i++) {
      for (Map.Entry<String, String> sample : new TreeMap<>(TEXTS).entrySet()) {
        StringBuilder text = new StringBuilder(sample.getValue());
        int at = random.nextInt(text.length());
        text.replace(
            at, at + random.nextInt(4), String.valueOf(junk.charAt(random.nextInt(junk.length()))));
        Path file = write(random.nextBoolean() ? "a" : "a." + sample.getKey(), text.toString());
        Throwable fault = catchThrowable(() -> read(file));
        if (fault != null) {
          assertThat(fault)
              .as(text.toString())
              .isInstanceOf(QuadlogException.class)
              .hasMessageContaining(file.toString());
        }
      }
    }
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream members = new ByteArrayOutputStream();
    for (int from : new int[] {0, 7}) {
      try (OutputStream member = new GZIPOutputStream(members)) {
        member.write(bytes, from, from == 0 ? 7 : bytes.length - from);
      }
    }
    return members.toByteArray();
  }

  private Path write(String name, String text) throws IOException {
    return write(name, text.getBytes(UTF_8));
  }

  private Path write(String name, byte[] bytes) throws IOException {
    // A JVM without a locale cannot name files beyond ASCII.
    Path file =
        directory.resolve(
            "UTF-8".equals(System.getProperty("sun.jnu.encoding")) ? name : name.replace('é', 'e'));
    Files.createDirectories(file.getParent());
    return Files.write(file, bytes);
  }

  private List<String> read(Path file) {
    return read(file, RdfInput.Options.NONE);
  }

  private List<String> read(Path file, RdfInput.Options options) {
    List<String> statements = new ArrayList<>();
    LoadListener listener =
        new LoadListener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }

          @Override
          public void skipped(String message) {
            skipped.add(message);
          }
        };
    RdfInput.of(file, options)
        .read(
            terms ->
                statements.add(
                    terms.stream()
                        .filter(Objects::nonNull)
                        .map(NodeFmtLib::strNT)
                        .collect(Collectors.joining(" "))),
            listener,
            new Cancellation());
    return statements;
  }
}
