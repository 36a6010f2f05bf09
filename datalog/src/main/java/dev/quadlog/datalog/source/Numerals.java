package dev.quadlog.datalog.source;

import dev.quadlog.common.QuadlogException;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Turns numbers as a spreadsheet writes them into numbers as XML Schema does. */
final class Numerals {
  private static final Pattern COMMA =
      Pattern.compile("[+-]?(\\d*|\\d{1,3}(\\.\\d{3})+),\\d+([eE][+-]?\\d+)?");
  private static final Pattern POINT =
      Pattern.compile("[+-]?(\\d*|\\d{1,3}(,\\d{3})+)\\.\\d+([eE][+-]?\\d+)?");
  private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3})+");

  private final @Nullable Character given;
  private final boolean commas;
  private final boolean points;

  /**
   * Unless the decimal mark is given, the numbers of a sample that can be read in one way only show
   * it.
   */
  Numerals(@Nullable Character given, List<String> sample) {
    this.given = given;
    List<String> clear =
        sample.stream().map(String::strip).filter(EITHER.asMatchPredicate().negate()).toList();
    commas = clear.stream().anyMatch(COMMA.asMatchPredicate());
    points = clear.stream().anyMatch(POINT.asMatchPredicate());
  }

  /** Text that is no number stays as it is. */
  String plain(String text, Supplier<String> place) {
    boolean doubtful = text.contains(",") ? commas == points : commas;
    if (given == null && doubtful && EITHER.matcher(text).matches()) {
      throw new QuadlogException(
          "%s: \"%s\" may be a fraction or thousands; name the decimal mark, as in \"csv decimal=','\""
              .formatted(place.get(), text));
    }
    boolean comma =
        given != null
            ? given == ','
            : EITHER.matcher(text).matches() ? commas : COMMA.matcher(text).matches();
    String swapped = comma ? StringUtils.replaceChars(text, ".,", ",.") : text;
    return POINT.matcher(swapped).matches() || GROUPED.matcher(swapped).matches()
        ? swapped.replace(",", "")
        : text;
  }
}
