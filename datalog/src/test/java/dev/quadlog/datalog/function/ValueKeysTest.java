package dev.quadlog.datalog.function;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.jena.datatypes.TypeMapper;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.Test;

/** Equal values share exactly one key, and different values seldom share any. */
class ValueKeysTest {
  private static final String XSD = "http://www.w3.org/2001/XMLSchema#";

  private final Terms terms = new Terms(null, new MemoryBudget(1L << 28));
  private final ExpressionCompiler compiler = new ExpressionCompiler(terms, new Cancellation());

  private record Keyed(Node term, long id, long value, long rounded, long asFloat) {
    long sharedWith(Keyed other) {
      return Stream.of(
              value == other.value,
              rounded != TermIds.NONE && rounded == other.asFloat,
              asFloat != TermIds.NONE && asFloat == other.rounded)
          .filter(shared -> shared)
          .count();
    }
  }

  @Test
  void equalNumbersShareOneKey() {
    List<Node> numbers = new ArrayList<>();
    List<String> texts =
        new ArrayList<>(
            List.of(
                "0",
                "-0",
                "1",
                "01",
                "+1",
                "1.0",
                "0.1",
                "0.5",
                "16777216",
                "16777217",
                "9007199254740993",
                "1700000000001",
                "1" + "0".repeat(39),
                "1" + "0".repeat(400),
                "-0." + "0".repeat(60) + "1",
                "INF",
                "-INF",
                "NaN"));
    Random random = new Random(1);
    for (int i = 0; i < 25; i++) {
      // Just beside the middle of two floats, rounding once and rounding twice disagree.
      float low = Float.intBitsToFloat(0x3c000000 + random.nextInt(0x14000000));
      BigDecimal middle = new BigDecimal(((double) low + Math.nextUp(low)) / 2);
      BigDecimal hair = middle.movePointLeft(30);
      Stream.of(new BigDecimal(low), middle, middle.add(hair), middle.subtract(hair))
          .forEach(number -> texts.add(number.toPlainString()));
    }
    for (String type : List.of("integer", "long", "decimal", "float", "double")) {
      texts.forEach(text -> numbers.add(typed(text, type)));
    }
    assertSharedKeys(numbers, 1000);
  }

  @Test
  void equalTimesShareOneKey() {
    List<Node> times = new ArrayList<>();
    for (String zone : List.of("", "Z", "+00:00", "+01:00", "-01:00", "+12:00", "-12:00")) {
      for (String time :
          List.of("00:00:00", "24:00:00", "23:00:00.0", "01:00:00.50", "00:00:00.5")) {
        times.add(typed(time + zone, "time"));
        times.add(typed("2019-12-31T" + time + zone, "dateTime"));
        times.add(typed("2020-01-01T" + time + zone, "dateTime"));
        times.add(typed("2020-01-01T" + time + zone, "dateTimeStamp"));
      }
      add(times, "date", "2019-12-31" + zone, "2020-01-01" + zone, "-0001-01-01" + zone);
      add(times, "gYear", "2019" + zone, "2020" + zone);
      add(times, "gYearMonth", "2019-12" + zone, "2020-01" + zone);
      add(times, "gMonthDay", "--12-31" + zone, "--01-01" + zone, "--02-29" + zone);
      add(times, "gMonth", "--12" + zone, "--01" + zone);
      add(times, "gDay", "---31" + zone, "---01" + zone);
    }
    for (String type : List.of("duration", "dayTimeDuration", "yearMonthDuration")) {
      add(times, type, "P0D", "-P0M", "PT0.0S", "P1Y", "P12M", "-P1Y", "-P12M", "P365D", "P1D");
      add(times, type, "PT24H", "PT86400S", "PT1S", "PT1.5S", "PT1.50S", "P11M1D", "P10M32D");
      add(times, type, "P400Y1M1D", "P1M146098D", "-P11M1D", "-P10M32D", "P2000000000Y");
    }
    assertSharedKeys(times, 300);
  }

  @Test
  void otherEqualTermsShareOneKey() {
    List<Node> all = new ArrayList<>();
    add(all, "boolean", "true", "1", "false", "0", "maybe");
    Stream.of("string", "token", "normalizedString", "anyURI", "unknown")
        .forEach(type -> add(all, type, "", "a", "e:a"));
    Stream.of("integer", "decimal", "float").forEach(type -> add(all, type, "1", "0.1", "a"));
    Stream.of("en", "EN", "en--ltr")
        .forEach(tag -> all.add(NodeFactory.createLiteralLang("a", tag)));
    add(all, "dateTime", "2020-01-01T00:00:00Z", "2020-01-01T01:00:00+01:00");
    Node iri = NodeFactory.createURI("e:a");
    all.addAll(List.of(iri, NodeFactory.createBlankNode("b1"), NodeFactory.createBlankNode("b2")));
    for (String list : List.of("[1]", "[ 01 ]", "[2]")) {
      all.add(literal(list, "http://w3id.org/awslabs/neptune/SPARQL-CDTs/List"));
    }
    List.copyOf(all).forEach(term -> all.add(NodeFactory.createTripleTerm(iri, iri, term)));
    assertSharedKeys(all, 20);
  }

  @Test
  void differentValuesSpread() {
    assertSpread(i -> typed(Long.toString(1_700_000_000_000L + i), "integer"));
    assertSpread(i -> typed("0." + (100_000 + i), "decimal"));
    assertSpread(i -> typed(Long.toString(i, Character.MAX_RADIX), "string"));
    assertSpread(i -> typed("PT" + i + "S", "duration"));
    assertSpread(
        i ->
            typed(
                DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                    Instant.ofEpochMilli(37 * i).atOffset(ZoneOffset.ofHours(2))),
                "dateTime"));
  }

  @Test
  void casesShareNoKey() {
    assertThat(
            LongStream.range(0, ValueKeys.MAX_CASES)
                .map(TermIds::ofInteger)
                .flatMap(n -> LongStream.range(0, 300).map(id -> ValueKeys.inCase(n, id))))
        .doesNotHaveDuplicates();
  }

  private void assertSpread(LongFunction<Node> values) {
    assertThat(LongStream.range(0, 5000).map(i -> key(ValueKeys.VALUE, values.apply(i))))
        .doesNotHaveDuplicates();
  }

  private void assertSharedKeys(List<Node> values, int leastEqualPairs) {
    List<Keyed> all = values.stream().map(this::keyed).toList();
    int equalPairs = 0;
    for (Keyed left : all) {
      for (Keyed right : all) {
        if (areEqual(left.id(), right.id())) {
          assertThat(left.sharedWith(right)).as("%s and %s", left.term(), right.term()).isOne();
          equalPairs += left.id() == right.id() ? 0 : 1;
        }
      }
    }
    assertThat(equalPairs).isGreaterThan(leastEqualPairs);
  }

  private Keyed keyed(Node term) {
    return new Keyed(
        term,
        terms.id(new Constant(term)),
        key(ValueKeys.VALUE, term),
        key(ValueKeys.ROUNDED, term),
        key(ValueKeys.FLOAT, term));
  }

  private long key(String function, Node term) {
    return compiler.constant(Call.of(function, new Constant(term)));
  }

  private boolean areEqual(long one, long other) {
    Results pair = new Results(terms).show(new long[] {one, other}, 2);
    return Comparison.EQUAL.test(pair, 0, new Results(terms).show(pair.ids, 2), 1) == TermIds.TRUE;
  }

  private static void add(List<Node> terms, String type, String... texts) {
    Stream.of(texts).forEach(text -> terms.add(typed(text, type)));
  }

  private static Node typed(String text, String type) {
    return literal(text, XSD + type);
  }

  private static Node literal(String text, String datatype) {
    return NodeFactory.createLiteralDT(text, TypeMapper.getInstance().getSafeTypeByName(datatype));
  }
}
