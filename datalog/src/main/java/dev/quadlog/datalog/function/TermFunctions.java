package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.JenaCode.binary;
import static dev.quadlog.datalog.function.JenaCode.jena;
import static dev.quadlog.datalog.function.JenaCode.unary;

import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.jena.sparql.expr.E_Datatype;
import org.apache.jena.sparql.expr.E_HasLang;
import org.apache.jena.sparql.expr.E_HasLangDir;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.E_IsNumeric;
import org.apache.jena.sparql.expr.E_Lang;
import org.apache.jena.sparql.expr.E_LangDir;
import org.apache.jena.sparql.expr.E_Str;
import org.apache.jena.sparql.expr.E_StrDatatype;
import org.apache.jena.sparql.expr.E_StrLang;
import org.apache.jena.sparql.expr.E_StrLangDir;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** The functions that test the kind of a term, take a term apart or make a term. */
final class TermFunctions {
  private static final Pattern LANGUAGE_TAG = Pattern.compile("[a-zA-Z]++(?:-[a-zA-Z0-9]++)*+");

  private TermFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "isiri", "isuri" -> kindTest(kind -> kind == TermKind.IRI).with(NullHandling.REJECTS);
      case "isliteral" -> kindTest(TermKind::isLiteral).with(NullHandling.REJECTS);
      case "isblank" -> kindTest(TermKind::isBlank).with(NullHandling.ACCEPTS);
      case "istriple" -> kindTest(kind -> kind == TermKind.TRIPLE);
      case "dom" -> kindTest(kind -> kind != TermKind.LABELLED_NULL).with(NullHandling.REJECTS);
      case "isnumeric" ->
          function(1, unary(E_IsNumeric::new).takingAnyTerm())
              .with(Monotonicity.KIND_TEST)
              .with(NullHandling.REJECTS);
      case "str" -> function(1, unary(E_Str::new)).with(NumericResult.NO_NUMBER);
      case "lang" -> function(1, unary(E_Lang::new)).with(NumericResult.NO_NUMBER);
      case "langdir" -> function(1, unary(E_LangDir::new));
      case "datatype" -> function(1, unary(E_Datatype::new)).with(NumericResult.NO_NUMBER);
      case "haslang" -> function(1, unary(E_HasLang::new).takingAnyTerm());
      case "haslangdir" -> function(1, unary(E_HasLangDir::new).takingAnyTerm());
      case "iri" ->
          function(1, 2, jena(TermFunctions::iri))
              .withConstant(1, "the base")
              .with(NumericResult.NO_NUMBER);
      case "strdt" -> function(2, binary(E_StrDatatype::new));
      case "strlang" ->
          function(2, binary(E_StrLang::new).corrected(TermFunctions::withValidTag))
              .with(NumericResult.NO_NUMBER);
      case "strlangdir" ->
          function(
              3,
              jena(a -> new E_StrLangDir(a.get(0), a.get(1), a.get(2)))
                  .corrected(TermFunctions::withValidTag));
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
    return function(1, site -> hasKind(site.argument(0), test)).with(Monotonicity.KIND_TEST);
  }

  private static Evaluator.Test hasKind(Evaluator operand, Predicate<TermKind> test) {
    return (batch, row) -> {
      long id = operand.id(batch, row);
      return Terms.isTerm(id) ? Truth.of(test.test(TermKind.of(id))) : Truth.ERROR;
    };
  }

  private static FunctionEntry partOfTriple(int position) {
    return function(1, site -> site.ofIds(ids -> site.terms().part(ids[0], position)))
        .with(NullHandling.PASSES_ON);
  }

  private static Expr iri(List<Expr> arguments) {
    String base = arguments.size() == 1 ? null : arguments.get(1).getConstant().asString();
    return new E_IRI(base, arguments.get(0));
  }

  /** Jena takes any language tag, even one that no syntax could write. */
  private static @Nullable NodeValue withValidTag(NodeValue[] arguments, Supplier<NodeValue> jena) {
    return arguments[1].isString() && LANGUAGE_TAG.matcher(arguments[1].getString()).matches()
        ? jena.get()
        : null;
  }
}
