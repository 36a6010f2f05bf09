package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Documents that the libraries' defaults refuse, or take too long for. */
class HardInputsTest {
  @TempDir Path directory;

  @Test
  void manyEntityReferencesNeedNoSystemProperty() throws IOException {
    String xml =
        "<!DOCTYPE r:RDF [<!ENTITY e 'http://e/'>]><r:RDF"
            + " xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='&e;'>"
            + "<C r:about='&e;s'/>".repeat(70_000)
            + "</r:RDF>";
    assertThat(read(write("many.rdf", xml), Map.of())).hasSize(70_000);
  }

  @Test
  void gzipMayBePaddedWithZerosButNotWithText() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int member = 0; member < 2; member++) {
      try (OutputStream gzip = new GZIPOutputStream(bytes)) {
        gzip.write(("<e:s> <e:p> <e:" + member + "> .\n").getBytes(UTF_8));
      }
    }
    bytes.write(new byte[10_000]);
    assertThat(read(Files.write(directory.resolve("a.nt.gz"), bytes.toByteArray()), Map.of()))
        .hasSize(2);
    bytes.write("more".getBytes(UTF_8));
    assertThatThrownBy(
            () -> read(Files.write(directory.resolve("b.nt.gz"), bytes.toByteArray()), Map.of()))
        .hasMessageContaining("cannot read");
  }

  /** In quadratic time, this would take hours. */
  @Test
  @Timeout(120)
  void longJsonArraysAndLists() throws IOException {
    String values =
        IntStream.range(0, 100_000)
            .mapToObj(i -> "{'@id': 'e:" + i + "'}")
            .collect(joining(",", "[", "]"));
    String json =
        "{'@id': 'e:s', 'e:p': %1$s, '@reverse': {'e:q': %1$s}, 'e:r': {'@list': %1$s}}"
            .formatted(values);
    assertThat(read(write("long.jsonld", json), Map.of())).hasSize(400_001);
  }

  @Test
  void jsonLdNodesAgreeWithTitaniumsOwn() throws IOException {
    Path file =
        write(
            "all.jsonld",
            """
            {'@context': {'@vocab': 'http://e/', 'of': {'@reverse': 'has'}, 'list': {'@container': '@list'}, 'json': {'@type': '@json'}},
             '@id': '_:b0', '@type': ['C', '_:b1'], 'of': [{'n': 1.5}, {'@id': '_:b1', 'n': [true, 2, 2]}],
             'list': [[], [1, {'n': 'x'}], {'@id': '_:b0'}, 1, 1], 'json': {'b': [1], 'a': null}, 'none': [],
             '@included': [{'@id': 'http://e/i', 'n': {'@value': 'v', '@language': 'en'}}],
             'in': {'@id': 'http://e/g', '@graph': [{'@id': '_:b1', 'in': {'@graph': {'n': 3}}}]}}
            """);
    DatasetGraph ours = DatasetGraphFactory.create();
    read(file, Map.of()).forEach(ours::add);
    DatasetGraph theirs = RDFParser.source(file).toDatasetGraph();
    assertThat(ours.stream().count()).isEqualTo(theirs.stream().count()).isGreaterThan(25);
    assertThat(IsoMatcher.isomorphic(ours, theirs)).isTrue();
  }

  @Test
  void contextsComeFromFilesBesideOrGiven() throws IOException {
    Files.createDirectory(directory.resolve("data"));
    Path outside = write("context.json", "{'@context': {'@vocab': 'e:'}}");
    Files.copy(outside, directory.resolve("data/near.json"));
    String document = "{'@context': '%s', '@id': 'e:s', 'p': 1}";
    assertThat(read(write("data/a.jsonld", document.formatted("near.json")), Map.of())).hasSize(1);
    Path remote = write("data/b.jsonld", document.formatted("https://example.org/c?v=1"));
    assertThat(read(remote, Map.of("https://example.org/c?v=1", outside))).hasSize(1);
    for (Path refused :
        List.of(remote, write("data/c.jsonld", document.formatted("../context.json")))) {
      assertThatThrownBy(() -> read(refused, Map.of())).hasMessageContaining("--context IRI=FILE");
    }
    InputStream upload =
        new ByteArrayInputStream(
            document.formatted(outside.toUri()).replace('\'', '"').getBytes(UTF_8));
    assertThatThrownBy(() -> read(RdfInput.of("upload.jsonld", upload, RdfInput.Options.NONE)))
        .hasMessageContaining("is not fetched");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text.replace('\'', '"'));
  }

  private static List<Quad> read(Path file, Map<String, Path> contexts) {
    return read(RdfInput.of(file, RdfInput.Options.NONE.withContexts(contexts)));
  }

  private static List<Quad> read(RdfInput input) {
    List<Quad> quads = new ArrayList<>();
    input.read(
        s ->
            quads.add(
                Quad.create(
                    s.get(3) == null ? Quad.defaultGraphIRI : s.get(3),
                    s.get(0),
                    s.get(1),
                    s.get(2))),
        LoadListener.SILENT,
        new Cancellation());
    return quads;
  }
}
