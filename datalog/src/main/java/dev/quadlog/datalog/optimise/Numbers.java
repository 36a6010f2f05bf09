package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.storage.term.TermKind;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;

/** Which numbers an expression may have as its value. Each constant allows more than the last. */
enum Numbers {
  NONE,
  /** Integers, decimals and doubles, but no {@code xsd:float}. */
  NO_FLOAT,
  ANY;

  private static final String XSD = XSDDatatype.XSD + "#";

  static Numbers of(Expression expression, Function<Variable, Numbers> variables) {
    if (expression instanceof Variable variable) {
      return variables.apply(variable);
    }
    if (expression instanceof Constant constant) {
      return of(constant);
    }
    Call call = (Call) expression;
    return switch (Functions.of(call).numbers()) {
      case ANY -> ANY;
      case NO_FLOAT -> NO_FLOAT;
      case NO_NUMBER -> NONE;
      case LIKE_ARGUMENTS ->
          call.arguments().stream()
              .map(argument -> of(argument, variables))
              .max(Comparator.naturalOrder())
              .orElse(NONE);
    };
  }

  private static Numbers of(Constant constant) {
    Node term = constant.node();
    if (!term.isLiteral()) {
      return term.isURI() || constant.isReserved() ? NONE : ANY;
    }
    if (term.getLiteralDatatypeURI().equals(XSD + "float")) {
      return ANY;
    }
    return term.getLiteralDatatypeURI().equals(XSD + "string") ? NONE : NO_FLOAT;
  }

  /** What the store shows of a variable in the stored atoms of a rule. */
  static Numbers stored(Variable variable, Rule rule, StoredFacts facts) {
    Predicate<TermKind> held = kind -> EqualityToJoin.mayHold(variable, kind, rule, facts);
    if (held.test(TermKind.TYPED) || held.test(TermKind.FLOAT)) {
      return ANY;
    }
    return Arrays.stream(TermKind.values()).filter(TermKind::isNumber).anyMatch(held)
        ? NO_FLOAT
        : NONE;
  }

  /** Whether a value may have to be rounded to a float for a comparison with the other side. */
  boolean mayRoundFor(Numbers other) {
    return this != NONE && other == ANY;
  }
}
