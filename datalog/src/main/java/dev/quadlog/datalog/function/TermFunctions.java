package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.StrictCode.onRows;
import static dev.quadlog.datalog.function.StrictCode.onValues;
import static java.util.Objects.requireNonNull;

import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** The functions that test the kind of a term, take a term apart or make a term. */
final class TermFunctions {
  private static final Pattern LANGUAGE_TAG = Pattern.compile("[a-zA-Z]++(?:-[a-zA-Z0-9]++)*+");

  /** The length of {@code --ltr} and of {@code --rtl}. */
  private static final int DIRECTION_BYTES = 5;

  private TermFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "isiri", "isuri" -> kindTest(kind -> kind == TermKind.IRI).with(NullHandling.REJECTS);
      case "isliteral" -> kindTest(TermKind::isLiteral).with(NullHandling.REJECTS);
      case "isblank" -> kindTest(TermKind::isBlank).with(NullHandling.ACCEPTS);
      case "istriple" -> kindTest(kind -> kind == TermKind.TRIPLE);
      case "dom" -> kindTest(kind -> kind != TermKind.LABELLED_NULL).with(NullHandling.REJECTS);
      case "haslang" -> kindTest(kind -> kind == TermKind.LANGUAGE_STRING).with(Monotonicity.NONE);
      case "isnumeric" ->
          function(1, onRows((a, row, out) -> out.set(row, isNumeric(a[0], row))))
              .with(Monotonicity.KIND_TEST)
              .with(NullHandling.REJECTS);
      case "str" ->
          function(1, onRows(TermFunctions::str))
              .with(NumericResult.NO_NUMBER)
              .with(Inspects.LEXICAL_FORM)
              .readingTexts();
      case "lang" ->
          qualifier((a, row, out) -> language(a[0], row, out, false)).with(NumericResult.NO_NUMBER);
      case "langdir" -> qualifier((a, row, out) -> language(a[0], row, out, true));
      case "haslangdir" -> qualifier((a, row, out) -> out.set(row, hasDirection(tag(a[0], row))));
      case "datatype" -> qualifier(TermFunctions::datatype).with(NumericResult.NO_NUMBER);
      case "iri" ->
          function(1, 2, LibraryFunctions.iri())
              .withConstant(1, "the base")
              .with(NumericResult.NO_NUMBER)
              .readingTexts();
      case "strdt" -> function(2, onRows(TermFunctions::withDatatype));
      case "strlang" ->
          function(2, onValues(TermFunctions::withLanguage)).with(NumericResult.NO_NUMBER);
      case "strlangdir" -> function(3, onValues(TermFunctions::withLanguage));
      case "tripleterm" ->
          function(3, site -> site.ofIds(ids -> site.terms().triple(ids[0], ids[1], ids[2])))
              .with(NullHandling.PASSES_ON);
      case "subject" -> partOfTriple(0);
      case "predicate" -> partOfTriple(1);
      case "object" -> partOfTriple(2);
      default -> null;
    };
  }

  private static FunctionEntry kindTest(Predicate<TermKind> test) {
    return function(1, onRows((a, row, out) -> out.set(row, test.test(a[0].kind(row)))))
        .with(Monotonicity.KIND_TEST)
        .with(Inspects.KIND);
  }

  private static FunctionEntry qualifier(StrictCode.Kernel kernel) {
    return function(1, onRows(kernel)).with(Inspects.QUALIFIER).readingTexts();
  }

  private static boolean isNumeric(Results argument, int row) {
    return argument.isPrimitive(row)
        || (argument.kind(row) == TermKind.TYPED && argument.value(row) instanceof Numeric);
  }

  private static boolean str(Results[] arguments, int row, Results out) {
    if (TermKind.STRING.has(arguments[0].ids[row])) {
      return out.set(row, arguments[0].ids[row]);
    }
    Text text = arguments[0].lexicalForm(row);
    return text != null && out.setText(row, text.bytes, text.start, text.end, Text.NO_TAG);
  }

  private static byte[] tag(Results argument, int row) {
    return argument.kind(row) == TermKind.LANGUAGE_STRING
        ? requireNonNull(argument.string(row)).tag
        : Text.NO_TAG;
  }

  private static boolean hasDirection(byte[] tag) {
    int start = tag.length - DIRECTION_BYTES;
    return start > 0 && tag[start] == '-' && tag[start + 1] == '-';
  }

  /** The language of a literal, or its base direction. Either may be empty. */
  private static boolean language(Results argument, int row, Results out, boolean direction) {
    byte[] tag = tag(argument, row);
    int end = hasDirection(tag) ? tag.length - DIRECTION_BYTES : tag.length;
    return argument.kind(row).isLiteral()
        && out.setText(
            row,
            tag,
            direction ? Math.min(tag.length, end + 2) : 0,
            direction ? tag.length : end,
            Text.NO_TAG);
  }

  private static boolean datatype(Results[] arguments, int row, Results out) {
    long id = arguments[0].ids[row];
    if (!arguments[0].kind(row).isLiteral()) {
      return false;
    }
    String datatype =
        TermIds.isInline(id)
            ? TermIds.datatype(id).iri()
            : (id > 0 ? out.terms.node(id) : arguments[0].value(row).toNode())
                .getLiteralDatatypeURI();
    return out.set(row, out.terms.datatype(datatype));
  }

  /** The literal keeps its spelling, so it gets its id at once. */
  private static boolean withDatatype(Results[] arguments, int row, Results out) {
    Text text = arguments[0].simple(row);
    if (text == null || arguments[1].kind(row) != TermKind.IRI) {
      return false;
    }
    RDFDatatype type = NodeFactory.getType(arguments[1].value(row).canonical());
    return !type.equals(RDF.dtLangString)
        && !type.equals(RDF.dtDirLangString)
        && out.set(row, out.terms.id(NodeFactory.createLiteralDT(text.toString(), type)));
  }

  private static Value withLanguage(Value[] arguments) {
    String tag = StringValue.simple(arguments[1]);
    String direction = arguments.length == 2 ? "" : "--" + StringValue.simple(arguments[2]);
    ValueError.require(
        LANGUAGE_TAG.matcher(tag).matches() && List.of("", "--ltr", "--rtl").contains(direction));
    // The term has the tag in its usual case.
    return Value.of(
        NodeFactory.createLiteralLang(StringValue.simple(arguments[0]), tag + direction));
  }

  private static FunctionEntry partOfTriple(int position) {
    return function(1, site -> site.ofIds(ids -> site.terms().part(ids[0], position)))
        .with(NullHandling.PASSES_ON);
  }
}
