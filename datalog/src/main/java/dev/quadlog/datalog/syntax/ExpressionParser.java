package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.function.Functions;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
  private static final int MAX_DEPTH = 50_000;
  private static final Pattern MEMBERSHIP = Pattern.compile("(!)?in\\s*\\{");
  private static final Pattern UNARY = Pattern.compile("!|[+-](?![\\d.])");
  private static final Pattern FUNCTION = Pattern.compile("(#)?(\\p{L}[\\p{L}\\p{N}_]*)\\s*\\(");

  private static final Pattern LIBRARY_CALL = Pattern.compile("(\\w+):(\\w+)\\s*\\(");

  private final Input input;
  private final TermParser terms;

  private final Map<String, String> libraries;
  private int depth;

  ExpressionParser(Input input, TermParser terms, Map<String, String> libraries) {
    this.input = input;
    this.terms = terms;
    this.libraries = libraries;
  }

  /** Whether a function of one of Vadalog's libraries comes next. A declared prefix goes first. */
  boolean seesLibraryCall() {
    int start = input.offset();
    MatchResult call = input.accept(LIBRARY_CALL);
    input.moveTo(start);
    return call != null
        && !terms.isDeclared(call.group(1))
        && (libraries.containsKey(call.group(1))
            || call.group(1).matches("date|hash|struct|nullManagement"));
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
    if (++depth > MAX_DEPTH) {
      throw input.errorAt(
          input.offset(), "the expression is nested more than " + MAX_DEPTH + " deep");
    }
    try {
      return operand();
    } finally {
      depth--;
    }
  }

  private Expression operand() {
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
    if (input.accept("[")) {
      return new Call(Call.LIST, input.list(this::expression, "]"));
    }
    if (input.sees("{")) {
      throw input.errorAt(start, "sets are not supported, except after 'in'");
    }
    if (seesLibraryCall()) {
      MatchResult name = input.expect(LIBRARY_CALL, "a function");
      return call(
          libraries.getOrDefault(name.group(1), name.group(1)) + ":" + name.group(2), start);
    }
    MatchResult function = input.accept(FUNCTION);
    if (function != null) {
      String name = function.group(2);
      return function.group(1) == null
          ? call(name.toLowerCase(Locale.ROOT), start)
          : new Call(new FunctionName.PlainSkolem(name), input.list(this::expression, ")"));
    }
    Term term = terms.term();
    return term instanceof Constant constant && constant.node().isURI() && input.accept("(")
        ? call(constant.node().getURI(), start)
        : term;
  }

  private Call call(String function, int start) {
    if (!Functions.exists(function) && !Dialect.has(function)) {
      throw input.errorAt(
          start,
          Aggregation.Kind.named(function).isPresent()
              ? "an aggregate must be all that is assigned, as in N = %s(X)".formatted(function)
              : Functions.fault(Call.of(function)).orElseThrow());
    }
    Call call = Dialect.expand(new Call(function, input.list(this::expression, ")")));
    Optional<String> fault =
        Dialect.has(call.function())
            ? Optional.of(
                "the function %s does not take %s arguments"
                    .formatted(function, call.arguments().size()))
            : Functions.fault(call);
    if (fault.isPresent()) {
      throw input.errorAt(start, fault.get());
    }
    return call;
  }
}
