package dev.quadlog.storage.term;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueOrder;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A literal that lives in its id keeps its spelling and its value, and the ids have the order of
 * the values.
 */
class InlineLiteralsTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource(
      names = {
        "DECIMAL",
        "DOUBLE",
        "FLOAT",
        "INT",
        "UNSIGNED_LONG",
        "NEGATIVE_INTEGER",
        "DATE_TIME",
        "DATE",
        "G_YEAR_MONTH",
        "G_YEAR",
        "TIME"
      })
  void generatedSpellingsComeBackInOrder(XsdType type) {
    TreeMap<Long, Value> values = new TreeMap<>();
    for (int i = 0; i < 20_000; i++) {
      String text = mutate(type.isNumber() ? number(type) : moment(type));
      long id = TermIds.inline(type.iri(), text);
      if (id != TermIds.NONE) {
        assertThat(TermIds.lexicalForm(id)).isEqualTo(text);
        assertThat(TermIds.datatype(id)).isEqualTo(type);
        Value parsed = Value.parse(type, text);
        assertThat(Value.ofInline(id).canonical()).as(text).isEqualTo(parsed.canonical());
        values.put(id, parsed);
      }
    }
    assertThat(values).hasSizeGreaterThan(1000);
    values.forEach(
        (id, value) -> {
          Map.Entry<Long, Value> next = values.higherEntry(id);
          if (next != null) {
            int bits = TermIds.sharedSpellingBits(id, next.getKey());
            int byIds = Long.compare(id >>> bits, next.getKey() >>> bits);
            assertThat(ValueOrder.compare(value, next.getValue()))
                .as(TermIds.lexicalForm(id))
                .isIn(byIds, type == XsdType.FLOAT ? 0 : byIds);
          }
        });
  }

  @ParameterizedTest
  @CsvSource({
    "decimal,1.50",
    "decimal,-0.000001",
    "decimal,7",
    "double,5.123E2",
    "double,1e-7",
    "double,12.5e0",
    "float,48.8566",
    "int,-7",
    "date,2024-02-29",
    "gYear,-0044",
    "time,23:59:59.9+05:45",
    "dateTime,2021-03-04T05:06:07.080Z"
  })
  void commonSpellingsFit(String type, String text) {
    assertThat(TermIds.lexicalForm(TermIds.inline(XsdType.NAMESPACE + type, text))).isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource({
    "decimal,-0.0",
    "decimal,+1.5",
    "decimal,1.",
    "decimal,0.123456789012345",
    "double,NaN",
    "double,1E400",
    "byte,128",
    "date,2023-02-29",
    "dateTime,2021-03-04T24:00:00",
    "dateTime,12021-03-04T05:06:07Z"
  })
  void othersHaveATextInstead(String type, String text) {
    assertThat(TermIds.inline(XsdType.NAMESPACE + type, text)).isEqualTo(TermIds.NONE);
  }

  private String number(XsdType type) {
    String whole =
        pick("", "-") + pick("0", digits(1), digits(1), digits(3), digits(1 + random.nextInt(19)));
    if (type.isInteger()) {
      return whole;
    }
    String fraction =
        pick(
            "",
            "." + digits(1 + random.nextInt(4)),
            "." + "0".repeat(random.nextInt(20)) + digits(2),
            "." + digits(random.nextInt(15)) + "00");
    return whole
        + fraction
        + (type == XsdType.DECIMAL
            ? ""
            : pick("", "e0", "E0", pick("e", "E") + (random.nextInt(70) - 35)));
  }

  private String moment(XsdType type) {
    String year = pick("", "", "-") + pick(digits(4), "2000", "1969", "0000", "9999");
    String month = year + "-%02d".formatted(1 + random.nextInt(12));
    String date = month + "-%02d".formatted(1 + random.nextInt(31));
    String time =
        "%02d:%02d:%02d".formatted(random.nextInt(25), 59 * random.nextInt(2), random.nextInt(61))
            + pick("", "." + digits(random.nextInt(5)));
    String zone =
        pick(
            "",
            "Z",
            pick("+", "-") + "%02d:%02d".formatted(random.nextInt(15), 5 * random.nextInt(12)));
    return switch (type) {
          case G_YEAR -> year;
          case G_YEAR_MONTH -> month;
          case DATE -> date;
          case TIME -> time;
          default -> date + "T" + time;
        }
        + zone;
  }

  private String mutate(String text) {
    int place = random.nextInt(text.length());
    return random.nextInt(5) > 0
        ? text
        : text.substring(0, place)
            + pick("", "0", ".", "-", "+", "e", " ", "Z")
            + text.substring(place + random.nextInt(2));
  }

  private String digits(int count) {
    return random.ints(count, 0, 10).mapToObj(Integer::toString).collect(joining());
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
