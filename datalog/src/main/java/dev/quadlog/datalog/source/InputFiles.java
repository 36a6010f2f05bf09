package dev.quadlog.datalog.source;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.load.CountedWarnings;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.term.TermIds;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** Reads the files that predicates are bound to. */
public final class InputFiles {
  private final Terms terms;
  private final Cancellation cancellation;
  private final Consumer<String> warnings;

  private InputFiles(Terms terms, Cancellation cancellation, Consumer<String> warnings) {
    this.warnings = warnings;
    this.terms = terms;
    this.cancellation = cancellation;
  }

  /** The rows of each {@link FileBinding#table}. */
  public static Map<PredicateName.Input, Table> read(
      List<FileBinding> inputs,
      Terms terms,
      MemoryBudget budget,
      Cancellation cancellation,
      Consumer<String> warnings) {
    InputFiles files = new InputFiles(terms, cancellation, warnings);
    Map<PredicateName.Input, Table> tables = new LinkedHashMap<>();
    for (FileBinding input : inputs) {
      Table table =
          tables.computeIfAbsent(
              input.table(), unused -> new Table(input.columns().size(), budget));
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
    CountedWarnings counted = new CountedWarnings(warnings);
    RdfInput.of(input.file(), RdfInput.Options.encoded(input.options().encoding()))
        .read(
            statement -> {
              if (table.arity() == 4 || statement.get(3) == null) {
                Arrays.setAll(tuple, column -> id(statement.get(column), blanks));
                table.add(tuple);
              }
            },
            counted,
            cancellation);
    counted.finish();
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
    try (CsvFile file = new CsvFile(input)) {
      CsvLayout layout = CsvLayout.of(input, file, warnings);
      Cells cells = new Cells(input, layout);
      long[] tuple = new long[table.arity()];
      file.read(
          layout.delimiter(),
          row -> {
            cancellation.check();
            if (row.line() > layout.start()) {
              Supplier<String> place = () -> name + ":" + row.line();
              if (!row.fits(layout.width())) {
                throw new QuadlogException(
                    "%s: the row has %s cells, but %s needs %s%s"
                        .formatted(
                            place.get(),
                            row.cells().size(),
                            input.predicate(),
                            layout.width(),
                            row.line() < 4 && layout.start() == 0
                                ? "; for a title above a header, bind as \"csv useHeaders=true\""
                                : ""));
              }
              for (int column = 0; column < tuple.length; column++) {
                tuple[column] = cells.id(row, column, place, terms);
              }
              table.add(tuple);
            }
          });
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + name, e);
    }
  }
}
