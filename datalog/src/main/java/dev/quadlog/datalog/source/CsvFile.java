package dev.quadlog.datalog.source;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.common.TextReader;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.storage.load.Decompression;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.csv.QuoteMode;
import org.apache.commons.io.IOUtils;

/**
 * Splits a file into rows. It leaves out the empty ones, which spreadsheets also write as a run of
 * delimiters.
 */
final class CsvFile implements AutoCloseable {
  private static final int HEAD_CHARS = 1 << 18;
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=([^\"\r\n])\"?\r?\n");

  private final String name;
  private final BufferedReader text;
  private final String head;

  /** The samples that have all rows of the file, by their delimiter. */
  private final Map<Character, List<Row>> complete = new HashMap<>();

  private long sinceRow;

  /**
   * A row.
   *
   * @param line where it ends
   * @param used its cells up to the last that has text
   */
  record Row(long line, List<String> cells, int used) {
    /** Padding on the right does not count. */
    boolean fits(int width) {
      return used <= width && width <= cells.size();
    }
  }

  CsvFile(FileBinding input) throws IOException {
    name = input.file().toString();
    InputStream stored = new FileInputStream(StoreFiles.checked(input.file()).toFile());
    try {
      text =
          new BufferedReader(
              new TextReader(
                  name,
                  Decompression.open(new BufferedInputStream(stored)),
                  input.options().encoding()));
      char[] first = new char[HEAD_CHARS];
      text.mark(HEAD_CHARS + 1);
      head = new String(first, 0, IOUtils.read(text, first));
      text.reset();
    } catch (IOException | RuntimeException e) {
      stored.close();
      throw e;
    }
  }

  /** The delimiter that a first line such as {@code sep=;} names. */
  Optional<Character> statedDelimiter() {
    Matcher hint = EXCEL_HINT.matcher(head);
    return hint.lookingAt() ? Optional.of(hint.group(1).charAt(0)) : Optional.empty();
  }

  boolean startHas(char character) {
    return head.indexOf(character) >= 0;
  }

  /** The first rows, as far as they parse. */
  List<Row> sample(char delimiter) throws IOException {
    List<Row> rows = new ArrayList<>();
    try {
      read(new StringReader(head), delimiter, rows::add);
    } catch (UncheckedIOException malformed) {
      return rows;
    }
    if (head.length() < HEAD_CHARS) {
      complete.put(delimiter, rows);
      return rows;
    }
    return rows.isEmpty() ? rows : rows.subList(0, rows.size() - 1);
  }

  void read(char delimiter, Consumer<Row> rows) throws IOException {
    List<Row> parsed = complete.get(delimiter);
    if (parsed != null) {
      parsed.forEach(rows);
      return;
    }
    long[] line = {1};
    Reader bounded =
        new FilterReader(text) {
          @Override
          public int read(char[] target, int offset, int length) throws IOException {
            if (sinceRow > SourceText.maxLength()) {
              throw new QuadlogException(
                  "%s:%s: %s; is a closing quote missing?"
                      .formatted(name, line[0], SourceText.tooLong("the row")));
            }
            int count = super.read(target, offset, length);
            sinceRow += count;
            return count;
          }
        };
    try {
      read(
          bounded,
          delimiter,
          row -> {
            line[0] = row.line() + 1;
            rows.accept(row);
          });
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
  }

  private void read(Reader source, char delimiter, Consumer<Row> rows) throws IOException {
    // In this mode, a cell is null if it is empty and has no quotes.
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setQuoteMode(QuoteMode.ALL_NON_NULL)
            .get();
    CSVParser parser = format.parse(source);
    boolean hinted = statedDelimiter().isPresent();
    for (CSVRecord record : parser) {
      sinceRow = 0;
      String[] cells = record.values();
      boolean hasValue = false;
      int used = 0;
      for (int i = 0; i < cells.length; i++) {
        hasValue |= cells[i] != null && (cells[i].isEmpty() || !cells[i].isBlank());
        cells[i] = cells[i] == null ? "" : cells[i];
        used = cells[i].isBlank() ? used : i + 1;
      }
      if (hasValue && !(hinted && record.getRecordNumber() == 1)) {
        rows.accept(new Row(parser.getCurrentLineNumber(), Arrays.asList(cells), used));
      }
    }
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
