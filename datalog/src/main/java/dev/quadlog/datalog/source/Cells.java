package dev.quadlog.datalog.source;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** Reads the cells of a CSV file as terms. */
final class Cells {
  private static final Pattern IRI =
      Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>\"{}|^`\\\\]*");
  private static final Pattern INTEGER = Pattern.compile("[+-]?\\d+");

  private final FileBinding input;
  private final CsvLayout layout;
  private final Numerals numerals;

  Cells(FileBinding input, CsvLayout layout) {
    this.input = input;
    this.layout = layout;
    Set<FileBinding.Type> fractions = Set.of(FileBinding.Type.DECIMAL, FileBinding.Type.DOUBLE);
    numerals =
        new Numerals(
            input.options().decimal(),
            IntStream.range(0, input.columns().size())
                .filter(column -> fractions.contains(input.columns().get(column).type()))
                .boxed()
                .flatMap(layout::cells)
                .toList());
  }

  long id(CsvFile.Row row, int column, Supplier<String> place, Terms terms) {
    String cell = row.cells().get(layout.sources().get(column));
    FileBinding.Type type = input.columns().get(column).type();
    if (type == FileBinding.Type.STRING) {
      return terms.string(cell);
    }
    String text = cell.strip();
    long inline =
        type == FileBinding.Type.INTEGER ? TermIds.ofCanonicalInteger(text) : TermIds.NONE;
    if (inline != TermIds.NONE) {
      return inline;
    }
    Node term =
        switch (type) {
          case STRING -> NodeFactory.createLiteralString(cell);
          case IRI -> IRI.matcher(text).matches() ? NodeFactory.createURI(text) : null;
          case INTEGER ->
              INTEGER.matcher(text).matches()
                  ? NodeFactory.createLiteralDT(
                      new BigInteger(text).toString(), XSDDatatype.XSDinteger)
                  : null;
          case DECIMAL -> typed(numerals.plain(text, place), XSDDatatype.XSDdecimal);
          case DOUBLE -> typed(numerals.plain(text, place), XSDDatatype.XSDdouble);
          case BOOLEAN ->
              typed(
                  text.toLowerCase(Locale.ROOT)
                      .replaceFirst("^(#t|1)$", "true")
                      .replaceFirst("^(#f|0)$", "false"),
                  XSDDatatype.XSDboolean);
          case DATE ->
              text.length() > 10 && " T".indexOf(text.charAt(10)) >= 0
                  ? typed(text.replace(' ', 'T'), XSDDatatype.XSDdateTime)
                  : typed(text, XSDDatatype.XSDdate);
        };
    if (term == null) {
      throw new QuadlogException(
          "%s: \"%s\" is not of the type %s that @mapping gives%s"
              .formatted(
                  place.get(),
                  cell,
                  type.name().toLowerCase(Locale.ROOT),
                  layout.start() == 0 && layout.rows().indexOf(row) == 0
                      ? "; for a header, bind as \"csv useHeaders=true\""
                      : ""));
    }
    return terms.id(term);
  }

  private static @Nullable Node typed(String text, XSDDatatype type) {
    return type.isValid(text) ? NodeFactory.createLiteralDT(text, type) : null;
  }
}
