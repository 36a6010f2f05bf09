package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What the tests against Saxon cannot show: SPARQL's own functions, its aggregates, and values
 * beyond Saxon's limits.
 */
class ValueQueriesTest {
  private static final String PREFIX =
      "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX fn:"
          + " <http://www.w3.org/2005/xpath-functions#> ";

  @TempDir static Path directory;
  private static Database database;

  @BeforeAll
  static void open() {
    database = Database.openOrCreate(directory);
  }

  @AfterAll
  static void close() {
    database.close();
  }

  /** A dash stands for an error. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          YEAR('-13800000000-01-01'^^xsd:date) => -13800000000
          '-5000-03-01'^^xsd:date - 'P1D'^^xsd:dayTimeDuration => -5000-02-28
          '99999999999-12-31T23:59:59Z'^^xsd:dateTime + 'PT1S'^^xsd:duration => 100000000000-01-01T00:00:00Z
          '2020-01-01'^^xsd:date = '2020-01-01Z'^^xsd:date => true
          '2020-01-01'^^xsd:date < '2021-01-01T00:00:00'^^xsd:dateTime => -
          'P1D'^^xsd:duration < 'PT25H'^^xsd:duration => true
          'P1M'^^xsd:duration < 'P40D'^^xsd:duration => -
          TZ('2020-01-01T00:00:00+00:00'^^xsd:dateTime) => +00:00
          SECONDS('2020-01-01T00:00:01.50'^^xsd:dateTime) => 1.5
          MONTH('2020'^^xsd:gYear) => -
          1.50 * 2 => 3.0
          2 / 3 => 0.666666666666666666666667
          99999999999999999 * 99999999999999.9 => 9999999999999989900000000000000.1
          2e23 * 1 => 2.0E23
          1e0 * 1000 => 1000.0e0
          ROUND(0.49999999999999994e0) => 0.0e0
          fn:round(15, -1000000000) => 0
          SUBSTR('12345', -1e0 / 0, 1e0 / 0) => ``
          SUBSTR('12345', -42, 1e0 / 0) => 12345
          REGEX('a-1', '^\\\\i\\\\c+$') => true
          REPLACE('é a', '\\\\p{IsBasicLatin}', '_') => é__
          REPLACE('abc', 'x*', '-') => -
          LANGMATCHES('en-GB', 'EN') => true
          LANGMATCHES('eng', 'en') => false
          LANGMATCHES('', '*') => false
          LANG(STRLANG('a', 'EN-gb')) => en-GB
          STRLEN('ab'^^xsd:token) => 2
          STRDT('01', xsd:integer) => 01
          DATATYPE(xsd:int('07')) => http://www.w3.org/2001/XMLSchema#int
          fn:string-join('[1, "a, b", <e:c>]'^^<urn:quadlog:list>, '/') => 1/a, b/e:c
          fn:format-number(1234.5, '#,##0.00') => 1,234.50
          <http://jena.apache.org/ARQ/function#localname>(:a) => a
          """)
  void expressionHasItsValue(String expression, String expected) {
    assertThat(text("SELECT (STR(" + expression + ") AS ?x) {}")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          SUM => 'PT90M'^^xsd:dayTimeDuration 'PT23H'^^xsd:dayTimeDuration => P1DT30M
          AVG => 'P1Y'^^xsd:yearMonthDuration 'P3M'^^xsd:yearMonthDuration => P8M
          SUM => 'P1Y'^^xsd:yearMonthDuration 'P1D'^^xsd:dayTimeDuration => -
          SUM => 'P1D'^^xsd:dayTimeDuration 0 => -
          MAX => 'PT9M'^^xsd:dayTimeDuration 'PT2H'^^xsd:dayTimeDuration => PT2H
          SUM => 99999999999999999 0.000000000000000001 99999999999999999 => 199999999999999998.000000000000000001
          SUM => 1e20 1e0 -1e20 => 1.0e0
          """)
  void aggregateHasItsValue(String aggregate, String values, String expected) {
    assertThat(text("SELECT (STR(%s(?v)) AS ?x) { VALUES ?v { %s } }".formatted(aggregate, values)))
        .isEqualTo(expected);
  }

  @Test
  void invalidConstantPatternIsRefused() {
    assertThatThrownBy(() -> text("ASK { FILTER REGEX('regex(', '[a') }"))
        .hasMessageContaining("the regular expression \"[a\" is invalid");
  }

  @Test
  void longResultsAreComputedAFewRowsAtATime() {
    String rows = IntStream.range(0, 300).mapToObj(Integer::toString).collect(joining(" "));
    String query =
        "SELECT (STR(SUM(STRLEN(LCASE(CONCAT(STR(?v), '%s'))))) AS ?x) { VALUES ?v { %s } }";
    assertThat(text(query.formatted("X".repeat(50_000), rows))).isEqualTo("15000790");
  }

  private static String text(String query) {
    return StringUtils.strip(Answers.of(database, PREFIX + query).get(0), "\"");
  }
}
