package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import java.io.ByteArrayInputStream;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sys.JenaSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The loader's short cut against RIOT alone, on random documents and on damaged ones. */
class PlainStatementsTest {
  private static final List<String> RESOURCES =
      List.of(
          "<http://e/a>",
          "<http://e/é%20#x>",
          "<e:a/../b>",
          "_:x",
          "_:a.b",
          "<http://e/a#b#c>",
          "<http://e/\\u0041>");
  private static final List<String> LITERALS =
      List.of(
          "\"\"",
          "\"a\\n\\\"é😀\\\\\"",
          "\"x\"@en",
          "\"x\"@EN-gb",
          "\"x\"@en--ltr",
          "\"7\"^^<http://www.w3.org/2001/XMLSchema#integer>",
          "\"x7\"^^<http://www.w3.org/2001/XMLSchema#integer>",
          "\"s\"^^<http://www.w3.org/2001/XMLSchema#string>",
          "\"\\u00e9\"");
  private static final List<String> TURTLE =
      List.of(
          "p:a",
          "p:a.b",
          ":",
          "p:1",
          "-7",
          "07",
          "1.50",
          "true",
          "[]",
          "[ a p:C ; p:q 1, [ :r 2 ] ; ]",
          "\"v\"^^p:t");
  private static final String DAMAGE = " \n\r\t.,;:#<>\"'\\[]_-@^%ae0\0é\uFFFD";

  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(strings = {"nt", "nq", "ttl", "trig"})
  void readsWhatRiotReads(String extension) {
    int plain = 0;
    for (int i = 0; i < Integer.getInteger("quadlog.cases", 500); i++) {
      StringBuilder text =
          new StringBuilder(extension.startsWith("n") ? lines(extension) : turtle());
      for (int edits = random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(2),
            random.nextBoolean() ? "" : "" + DAMAGE.charAt(random.nextInt(DAMAGE.length())));
      }
      Reading fast = read(text.toString(), extension, true);
      Reading slow = read(text.toString(), extension, false);
      assertThat(fast.outcome()).as("%s", text).isEqualTo(slow.outcome());
      plain += fast.plain();
    }
    assertThat(plain).isPositive();
  }

  @Test
  void statementsStraddleTheWindow() {
    String text =
        "@prefix p: <http://e/> .\n"
            + IntStream.range(0, 100_000)
                .mapToObj(i -> "p:s%s p:p 'é' . # é\n".formatted(i).replace('\'', '"'))
                .collect(joining());
    assertThat(read(text, "ttl", true).plain()).isEqualTo(100_000);
    assertThat(read(text + "p:s p:p ?", "ttl", true).outcome())
        .isEqualTo(read(text + "p:s p:p ?", "ttl", false).outcome());
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(random.nextInt(choices.size()) + 1));
  }

  private String lines(String extension) {
    return Stream.generate(
            () ->
                any(RESOURCES)
                    + " <http://e/p> "
                    + any(random.nextBoolean() ? RESOURCES : LITERALS)
                    + (extension.equals("nq") && random.nextBoolean() ? " " + any(RESOURCES) : "")
                    + any(List.of(" .\n", ".\r\n", " . # c\n")))
        .limit(4)
        .collect(joining());
  }

  private String turtle() {
    Supplier<String> object =
        () ->
            random.nextBoolean()
                ? TURTLE.get(random.nextInt(TURTLE.size()))
                : any(random.nextBoolean() ? RESOURCES : LITERALS);
    return "@prefix p: <http://e/> .\nPREFIX : <http://f/>\n"
        + Stream.generate(
                () ->
                    any(RESOURCES)
                        + " a "
                        + object.get()
                        + " , "
                        + object.get()
                        + ";\n p:p "
                        + object.get()
                        + any(List.of(" .\n", ".\n", " ; . # c\n")))
            .limit(3)
            .collect(joining());
  }

  /** An outcome is an error with its line, or the statements and the warnings. */
  private record Reading(Object outcome, int plain) {}

  private static Reading read(String text, String extension, boolean shortCut) {
    JenaSystem.init();
    Set<String> seen = Collections.synchronizedSet(new TreeSet<>());
    LoadListener listener =
        new LoadListener() {
          @Override
          public void warning(String message) {
            seen.add(withoutColumn(message));
          }
        };
    RdfInput input =
        RdfInput.of(
            "text",
            new ByteArrayInputStream(text.getBytes(UTF_8)),
            new RdfInput.Options(
                RdfSyntax.named(extension).orElseThrow(), "http://b/", null, null, false));
    int plain = 0;
    try (RdfReader reader = new RdfReader(List.of(input), listener, shortCut)) {
      for (Optional<RdfReader.Batch> batch = reader.next(new Cancellation());
          batch.isPresent();
          batch = reader.next(new Cancellation())) {
        plain += batch.get().texts().size() / 4;
        List<String> terms =
            Stream.concat(
                    batch.get().texts().stream().map(PlainStatementsTest::name),
                    batch.get().terms().stream().map(PlainStatementsTest::name))
                .toList();
        IntStream.range(0, terms.size() / 4)
            .forEach(i -> seen.add(terms.subList(4 * i, 4 * i + 4).toString()));
      }
      return new Reading(seen, plain);
    } catch (QuadlogException e) {
      return new Reading(withoutColumn(e.getMessage()), plain);
    }
  }

  private static String withoutColumn(String message) {
    return message.replaceFirst("^(text:\\d+):\\d+", "$1");
  }

  private static String name(TermText text) {
    if (text == null) {
      return "";
    } else if (text.kind() == TermKind.BLANK) {
      return name(NodeFactory.createBlankNode(new String(text.bytes(), UTF_8)));
    }
    return name(text.kind().hasText() ? text.toNode(null) : TermIds.toNode(text.part(0)));
  }

  private static String name(Node term) {
    return term == null
        ? ""
        : term.isBlank() && term.getBlankNodeLabel().matches(".*[\\[ ].*") ? "[]" : term.toString();
  }
}
