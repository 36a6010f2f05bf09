package dev.quadlog.datalog.input;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Utf8Reader;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.term.TermIds;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** Reads the files that predicates are bound to. */
public final class InputFiles {
  private final Terms terms;
  private final Cancellation cancellation;

  private InputFiles(Terms terms, Cancellation cancellation) {
    this.terms = terms;
    this.cancellation = cancellation;
  }

  /** The rows of each {@link FileBinding#table}. */
  public static Map<String, Table> read(
      List<FileBinding> inputs, Terms terms, MemoryBudget budget, Cancellation cancellation) {
    InputFiles files = new InputFiles(terms, cancellation);
    Map<String, Table> tables = new LinkedHashMap<>();
    for (FileBinding input : inputs) {
      Table table =
          tables.computeIfAbsent(
              FileBinding.table(input.predicate()),
              unused -> new Table(input.columns().size(), budget));
      if (!Files.exists(input.file())) {
        throw input.origin().error("cannot read " + input.file() + ": no such file");
      }
      if (input.rdf()) {
        files.readRdf(input, table);
      } else {
        files.readCsv(input, table);
      }
    }
    return tables;
  }

  /** Three columns take the default graph, and four take all graphs. */
  private void readRdf(FileBinding input, Table table) {
    Map<Node, Long> blanks = new HashMap<>();
    long[] tuple = new long[4];
    RdfInput.of(input.file())
        .read(
            statement -> {
              if (table.arity() == 4 || statement.get(3) == null) {
                Arrays.setAll(tuple, column -> id(statement.get(column), blanks));
                table.add(tuple);
              }
            },
            cancellation);
  }

  private long id(@Nullable Node term, Map<Node, Long> blanks) {
    if (term == null) {
      return TermIds.DEFAULT_GRAPH;
    }
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return terms.triple(
          id(parts.getSubject(), blanks),
          id(parts.getPredicate(), blanks),
          id(parts.getObject(), blanks));
    }
    return term.isBlank()
        ? blanks.computeIfAbsent(term, unused -> terms.newBlankNode())
        : terms.id(term);
  }

  private void readCsv(FileBinding input, Table table) {
    String name = input.file().toString();
    CSVFormat format = CSVFormat.DEFAULT.builder().setDelimiter(input.delimiter()).get();
    try (Reader text = new Utf8Reader(name, Files.newInputStream(input.file()));
        CSVParser parser = format.parse(text)) {
      Iterator<CSVRecord> records = parser.iterator();
      List<String> header =
          input.header() && records.hasNext() ? records.next().toList() : List.of();
      int[] sources = sources(input, header);
      boolean byName =
          !header.isEmpty() && input.columns().stream().allMatch(c -> header.contains(c.name()));
      int width = byName ? header.size() : table.arity();
      long[] tuple = new long[table.arity()];
      while (records.hasNext()) {
        cancellation.check();
        CSVRecord record = records.next();
        Supplier<String> place = () -> name + ":" + parser.getCurrentLineNumber();
        if (record.size() != width) {
          throw new QuadlogException(
              "%s: the row has %s cells, but %s needs %s"
                  .formatted(place.get(), record.size(), input.predicate(), width));
        }
        for (int column = 0; column < tuple.length; column++) {
          tuple[column] =
              terms.id(
                  Cells.term(
                      record.get(sources[column]), input.columns().get(column).type(), place));
        }
        table.add(tuple);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + name, e);
    } catch (UncheckedIOException e) {
      throw QuadlogException.of("cannot read " + name, requireNonNull(e.getCause()));
    }
  }

  /**
   * For each argument, the column that has its name in the header, or else that at its position.
   */
  private static int[] sources(FileBinding input, List<String> header) {
    boolean named =
        input.columns().stream()
            .allMatch(column -> header.contains(column.name()) && !column.name().isEmpty());
    return IntStream.range(0, input.columns().size())
        .map(i -> named ? header.indexOf(input.columns().get(i).name()) : i)
        .toArray();
  }
}
