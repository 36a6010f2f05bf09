package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.expression.Functions;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads expressions by precedence climbing. */
final class ExpressionParser {
  /** The binary operators, the loosest first. */
  private static final List<Pattern> LEVELS =
      Stream.of("\\|\\|", "&&", "==|!=|<>|<=|>=|<|>", "[+-]", "[*/]")
          .map(Pattern::compile)
          .toList();

  private static final int COMPARISON = 2;
  private static final Pattern MEMBERSHIP = Pattern.compile("(!)?in\\s*\\{");
  private static final Pattern UNARY = Pattern.compile("!|[+-](?![\\d.])");
  private static final Pattern FUNCTION = Pattern.compile("(#?\\p{L}[\\p{L}\\p{N}_]*)\\s*\\(");

  private final Input input;
  private final TermParser terms;

  ExpressionParser(Input input, TermParser terms) {
    this.input = input;
    this.terms = terms;
  }

  Expression expression() {
    return binary(0);
  }

  private Expression binary(int level) {
    if (level == LEVELS.size()) {
      return unary();
    }
    Expression left = binary(level + 1);
    MatchResult membership = level == COMPARISON ? input.accept(MEMBERSHIP) : null;
    if (membership != null) {
      List<Expression> arguments = input.list(this::expression, "}");
      arguments.add(0, left);
      Call in = new Call("in", arguments);
      return membership.group(1) == null ? in : Call.of("!", in);
    }
    for (MatchResult sign = input.accept(LEVELS.get(level));
        sign != null;
        sign = input.accept(LEVELS.get(level))) {
      left = Call.of(sign.group().equals("<>") ? "!=" : sign.group(), left, binary(level + 1));
    }
    return left;
  }

  private Expression unary() {
    int start = input.offset();
    MatchResult sign = input.accept(UNARY);
    if (sign != null) {
      return Call.of(sign.group(), unary());
    }
    if (input.accept("(")) {
      Expression inner = expression();
      input.expect(")");
      return inner;
    }
    if (input.sees("[") || input.sees("{")) {
      throw input.errorAt(start, "lists and sets are not supported");
    }
    MatchResult function = input.accept(FUNCTION);
    if (function != null) {
      String name = function.group(1);
      return call(name.startsWith("#") ? name : name.toLowerCase(Locale.ROOT), start);
    }
    Term term = terms.term();
    return term instanceof Constant constant && constant.node().isURI() && input.accept("(")
        ? call(constant.node().getURI(), start)
        : term;
  }

  private Call call(String function, int start) {
    Call call = new Call(function, input.list(this::expression, ")"));
    Optional<String> fault = Functions.fault(call);
    if (fault.isPresent()) {
      throw input.errorAt(start, fault.get());
    }
    return call;
  }
}
