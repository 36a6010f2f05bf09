package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.storage.term.TermText;
import dev.quadlog.storage.value.Value;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryBuildException;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.function.FunctionEnv;
import org.apache.jena.sparql.function.FunctionEnvBase;
import org.apache.jena.sparql.util.Context;
import org.jspecify.annotations.Nullable;

/**
 * The functions that Jena computes: a few of its own, two of XPath's, and the resolution of IRIs.
 */
final class LibraryFunctions {
  /** Jena's registry holds more, which can load classes, run scripts or print. */
  private static final Pattern ALLOWED =
      Pattern.compile(
          "http://www\\.w3\\.org/2005/xpath-functions#(format-number|collation-key)"
              + "|http://jena\\.(apache\\.org|hpl\\.hp\\.com)/ARQ/function#"
              + "(localname|namespace|strjoin|substr|substring|sha1sum|sqrt|min|max|pi|e)");

  private LibraryFunctions() {}

  /** The entry takes any number of arguments, as Jena checks the number when a call is compiled. */
  static @Nullable FunctionEntry find(String iri) {
    if (!ALLOWED.matcher(iri).matches()) {
      return null;
    }
    return function(
            0,
            MANY,
            site -> compile(site, arguments -> new E_Function(iri, new ExprList(arguments))))
        .readingTexts();
  }

  /** The code of IRI, whose second argument is the base if there is one. */
  static FunctionEntry.Code iri() {
    return site -> {
      String base =
          site.arity() == 2
              ? Value.of(((Constant) site.call().argument(1)).node()).canonical()
              : null;
      return compile(site, arguments -> new E_IRI(base, arguments.get(0)));
    };
  }

  private static Evaluator compile(CallSite site, Function<List<Expr>, Expr> factory) {
    List<Var> variables =
        IntStream.range(0, site.arity()).mapToObj(i -> Var.alloc("a" + i)).toList();
    Expr function = factory.apply(variables.stream().<Expr>map(ExprVar::new).toList());
    FunctionEnv environment = new FunctionEnvBase(new Context());
    try {
      if (function instanceof E_Function library) {
        library.buildFunction(environment.getContext());
      }
    } catch (QueryBuildException e) {
      throw new QuadlogException(
          "the function <"
              + site.call().function()
              + "> does not take "
              + site.arity()
              + " arguments",
          e);
    }
    return StrictCode.onRows((a, row, out) -> call(function, variables, environment, a, row, out))
        .compile(site);
  }

  private static boolean call(
      Expr function,
      List<Var> variables,
      FunctionEnv environment,
      Results[] arguments,
      int row,
      Results out) {
    BindingBuilder binding = BindingFactory.builder();
    for (int i = 0; i < arguments.length; i++) {
      long id = arguments[i].ids[row];
      Node term = id > 0 ? out.terms.node(id) : arguments[i].value(row).toNode();
      // Jena would give the label of a blank node as its string.
      if (term.isBlank() || term.isTripleTerm()) {
        return false;
      }
      binding.add(variables.get(i), term);
    }
    try {
      Node result = function.eval(binding.build(), environment).asNode();
      return (result.isURI()
              || (result.isLiteral() && TermText.isUnicode(result.getLiteralLexicalForm())))
          && out.set(row, out.terms.id(result));
    } catch (JenaException
        | IllegalArgumentException
        | ArithmeticException
        | IndexOutOfBoundsException e) {
      // Not every function wraps what the JDK throws for a bad format or position.
      return false;
    }
  }
}
