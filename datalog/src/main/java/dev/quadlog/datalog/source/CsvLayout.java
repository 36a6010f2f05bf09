package dev.quadlog.datalog.source;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.source.CsvFile.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where the values of a CSV file stand. What its binding leaves open follows from the first rows;
 * where those allow two readings, the user is asked to choose.
 *
 * @param start the line of the header, or 0
 * @param width the cells of a row
 * @param sources for each argument of the predicate, its cell
 * @param rows the first rows of data
 */
record CsvLayout(char delimiter, long start, int width, List<Integer> sources, List<Row> rows) {
  private static final String DELIMITERS = ",;\t|";

  /** How far down a header is looked for. */
  private static final int MAX_TITLE_ROWS = 20;

  private static final Pattern NUMBER = Pattern.compile("\\s*[+-]?[\\d.,-]*\\d\\s*");

  static CsvLayout of(FileBinding input, CsvFile file, Consumer<String> warnings)
      throws IOException {
    Character given = input.options().delimiter();
    String candidates =
        given != null
            ? given.toString()
            : file.statedDelimiter().map(String::valueOf).orElse(DELIMITERS);
    List<CsvLayout> layouts = new ArrayList<>();
    // All delimiters that the text lacks read it alike, as a single column.
    boolean wantsSingleColumn = true;
    for (int i = 0; i < candidates.length(); i++) {
      char delimiter = candidates.charAt(i);
      if (file.startHas(delimiter) || wantsSingleColumn) {
        CsvLayout layout = of(input, delimiter, file.sample(delimiter));
        layouts.add(layout);
        wantsSingleColumn &= file.startHas(delimiter) && !layout.fitsAll();
      }
    }
    // A single column shows no delimiter, so the best reading of it is the first.
    List<CsvLayout> fitting =
        layouts.stream().filter(CsvLayout::fitsAll).filter(layout -> layout.width > 1).toList();
    if (fitting.size() > 1) {
      throw new QuadlogException(
          "%s: both %s and %s could be the delimiter; name it, as in \"csv delimiter=%s\""
              .formatted(
                  input.file(),
                  fitting.get(0).quoted(),
                  fitting.get(1).quoted(),
                  fitting.get(1).quoted()));
    }
    CsvLayout layout =
        !fitting.isEmpty()
            ? fitting.get(0)
            : layouts.stream().max(Comparator.comparingLong(CsvLayout::fittingRows)).orElseThrow();
    if (input.options().header() == null && layout.start == 0 && layout.startsLikeHeader(input)) {
      warnings.accept(
          "the first row of %s looks like a header, and is read as data; bind it as \"csv useHeaders=true\" or \"csv useHeaders=false\""
              .formatted(input.file()));
    }
    return layout;
  }

  private static CsvLayout of(FileBinding input, char delimiter, List<Row> rows) {
    List<String> names = input.columns().stream().map(column -> fold(column.name())).toList();
    Boolean header = input.options().header();
    List<Integer> positions = IntStream.range(0, names.size()).boxed().toList();
    int top = Objects.equals(header, false) ? 0 : Math.min(MAX_TITLE_ROWS, rows.size());
    for (int i = 0;
        i < top && !names.contains("") && Set.copyOf(names).size() == names.size();
        i++) {
      Row row = rows.get(i);
      List<String> cells = row.cells().stream().map(CsvLayout::fold).toList();
      if (cells.containsAll(names)) {
        if (header == null
            && rows.subList(0, i).stream().anyMatch(above -> isFull(above, names.size()))) {
          throw new QuadlogException(
              "%s:%s: this looks like a header, but what is above it could be data; bind it as \"csv useHeaders=true\" or \"csv useHeaders=false\""
                  .formatted(input.file(), row.line()));
        }
        return new CsvLayout(
            delimiter,
            row.line(),
            row.used(),
            names.stream().map(cells::indexOf).toList(),
            rows.subList(i + 1, rows.size()));
      }
    }
    if (top > 0 && header != null) {
      int first = IntStream.range(0, top).filter(i -> rows.get(i).used() > 1).findFirst().orElse(0);
      int at = names.size() > 1 && rows.get(first).fits(names.size()) ? first : 0;
      return new CsvLayout(
          delimiter,
          rows.get(at).line(),
          names.size(),
          positions,
          rows.subList(at + 1, rows.size()));
    }
    return new CsvLayout(delimiter, 0, names.size(), positions, rows);
  }

  /** Whether a row has too much text for a title. */
  private static boolean isFull(Row row, int width) {
    return row.cells().stream().filter(cell -> !cell.isBlank()).count() >= width;
  }

  private static String fold(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  private boolean fitsAll() {
    return !rows.isEmpty() && fittingRows() == rows.size();
  }

  private long fittingRows() {
    return rows.stream().filter(row -> row.fits(width)).count();
  }

  private String quoted() {
    return delimiter == '\t' ? "'\\t'" : "'" + delimiter + "'";
  }

  /** Whether the first row has a title, or words above a column of numbers. */
  private boolean startsLikeHeader(FileBinding input) {
    if (rows.size() < 3 || !fitsAll()) {
      return false;
    }
    List<Row> rest = rows.subList(1, rows.size());
    return (width > 1
            && rows.get(0).used() == 1
            && rest.stream().allMatch(row -> row.used() == width))
        || IntStream.range(0, width)
            .anyMatch(
                column ->
                    input.columns().get(column).type() == FileBinding.Type.STRING
                        && !isNumber(rows.get(0), column)
                        && rest.stream().allMatch(row -> isNumber(row, column)));
  }

  private static boolean isNumber(Row row, int column) {
    return NUMBER.matcher(row.cells().get(column)).matches();
  }

  /** The first cells of an argument. */
  Stream<String> cells(int argument) {
    return rows.stream()
        .filter(row -> row.fits(width))
        .map(row -> row.cells().get(sources.get(argument)));
  }
}
