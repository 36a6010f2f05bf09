package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BulkLoaderTest {
  private static final String TRIPLE = "<http://e/s> <http://e/p> \"é\" .\n";

  @TempDir Path directory;
  private Store store;

  @BeforeEach
  void open() {
    store = Store.openOrCreate(directory.resolve("store"));
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 300_000, Long.MAX_VALUE})
  void storesWhatJenaReadsWhateverTheChunkSize(long chunkBytes) throws IOException {
    Random random = new Random(chunkBytes);
    DatasetGraph expected = DatasetGraphFactory.create();
    for (int load = 0; load < 2; load++) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < 9000; i++) {
        String object = List.of("<e:%d>", "\"%d\"", "\"%d\"@en", "\"%d\"^^<e:t>").get(i % 4);
        text.append(
            ("<e:%d> <e:p%d> " + object + " %s .\n")
                .formatted(
                    random.nextInt(300),
                    random.nextInt(4),
                    random.nextInt(200),
                    List.of("", "<e:g>", "<e:h>").get(random.nextInt(3))));
      }
      Path file = write("data.nq", text.toString());
      RDFParser.source(file).parse(expected);
      load(chunkBytes, file);
    }
    Set<Quad> quads = new HashSet<>();
    expected.find().forEachRemaining(quads::add);
    assertThat(new HashSet<>(contents())).isEqualTo(quads).hasSize(contents().size());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, Long.MAX_VALUE})
  void blankNodesAreSharedInAFileAndFreshBetweenFiles(long chunkBytes) throws IOException {
    Path file =
        write(
            "b.ttl",
            IntStream.range(0, 5000)
                .mapToObj(i -> "_:b%d <e:p> %d .\n".formatted(i % 10, i))
                .collect(joining()));
    load(chunkBytes, file, file);
    load(chunkBytes, file);
    assertThat(contents()).hasSize(15_000);
    assertThat(contents().stream().map(Quad::getSubject).distinct()).hasSize(30);
  }

  @ParameterizedTest
  @CsvSource({"gz,gz", "bz2,bzip2", "xz,xz", "zst,zstd"})
  void readsCompressedFilesAndRefusesTruncatedOnes(String extension, String codec)
      throws IOException {
    Path file = directory.resolve("data.nt." + extension);
    try (OutputStream out =
        new CompressorStreamFactory()
            .createCompressorOutputStream(codec, Files.newOutputStream(file))) {
      out.write(TRIPLE.repeat(50).getBytes(UTF_8));
    }
    assertThat(load(1, file)).isEqualTo(new BulkLoader.Result(50, 1));
    byte[] whole = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(whole, whole.length - 6));
    assertThatThrownBy(() -> load(1, file))
        .isInstanceOf(QuadlogException.class)
        .hasMessageContaining(file.toString());
  }

  @Test
  void tripleTermsShareTheBlankNodesOfTheirFile() throws IOException {
    String line = "_:x <e:p> <<( <e:a> <e:b> <<( _:x <e:c> 07 )>> )>> .\n";
    load(1, write("t.ttl", line + TRIPLE.repeat(3000) + line));
    List<Quad> nested =
        contents().stream().filter(quad -> quad.getObject().isTripleTerm()).toList();
    assertThat(nested).hasSize(1);
    Triple inner = nested.get(0).getObject().getTriple().getObject().getTriple();
    assertThat(inner.getSubject()).isEqualTo(nested.get(0).getSubject());
    assertThat(inner.getObject().getLiteralLexicalForm()).isEqualTo("07");
  }

  @Test
  void readsEverySyntax() throws IOException {
    String xml =
        "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='http://e/'>"
            + "<r:Description r:about='http://e/s'><e:p>é</e:p></r:Description></r:RDF>";
    BulkLoader.Result result =
        load(
            1,
            write("a.rdf", xml),
            write("a.ttl", "\uFEFF" + TRIPLE),
            write("a.trig", "{" + TRIPLE + "} <e:g> {" + TRIPLE + "}"),
            write("a.nq", TRIPLE));
    assertThat(result).isEqualTo(new BulkLoader.Result(5, 2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<e:s> <e:p> no:o .| bad.ttl:2:13: Undefined prefix: no",
        "\"s\" <e:p> <e:o> .| bad.ttl:2:11: Subject",
        "<e:s> <e:p> <e:o>| bad.ttl:2:"
      })
  void badFileNamesThePlaceAndChangesNothing(String line, String message) throws IOException {
    load(1, write("first.nt", TRIPLE));
    List<Quad> before = contents();
    Path good = write("good.nt", "<e:a> <e:b> <e:c> .");
    Path bad = write("bad.ttl", TRIPLE + line);
    assertThatThrownBy(() -> load(1, good, bad)).hasMessageContaining(message);
    assertThat(contents()).isEqualTo(before);
    assertThat(store.directory().toFile().list()).hasSize(2);
  }

  @Test
  void refusesBytesThatAreNotUtf8() throws IOException {
    Path file = Files.write(directory.resolve("l.nt"), TRIPLE.getBytes("ISO-8859-1"));
    assertThatThrownBy(() -> load(1, file)).hasMessageContaining("l.nt:1:28: byte 0xE9");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text);
  }

  private BulkLoader.Result load(long chunkBytes, Path... files) {
    try (Transaction transaction = store.write()) {
      BulkLoader.Result result =
          new BulkLoader(store, LoadListener.SILENT, new Cancellation(), chunkBytes)
              .load(Arrays.stream(files).map(RdfInput::of).toList(), transaction);
      transaction.commit();
      return result;
    }
  }

  private List<Quad> contents() {
    List<Quad> quads = new ArrayList<>();
    try (Snapshot snapshot = store.read()) {
      for (Relation relation : List.of(snapshot.triples(), snapshot.quads())) {
        Index index = relation.indexes().get(0);
        IndexCursor cursor = index.cursor();
        for (boolean more = cursor.seek(new long[0], 0); more; more = cursor.next()) {
          Node[] terms = {null, null, null, Quad.defaultGraphIRI};
          for (int i = 0; i < index.arity(); i++) {
            terms[index.column(i)] = snapshot.dictionary().node(cursor.get(i));
          }
          quads.add(Quad.create(terms[3], terms[0], terms[1], terms[2]));
        }
      }
    }
    return quads;
  }
}
