package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.expression.Functions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads one rule or fact, and checks that it is safe. */
final class RuleParser {
  private static final Pattern PREDICATE = Pattern.compile("\\p{Ll}[\\p{L}\\p{N}_]*");
  private static final Pattern APPLIED = Pattern.compile("\\p{L}[\\p{L}\\p{N}_]*(?=\\s*\\()");
  private static final Pattern NOT = Pattern.compile("not\\s+(?=[\\p{L}<:])");
  private static final Pattern ASSIGNS = Pattern.compile("=(?!=)");
  private static final Pattern DISTINCT = Pattern.compile("(?i)distinct\\s");
  private static final Pattern PROPOSITION =
      Pattern.compile("(?!(true|false)\\b)" + PREDICATE + "(?=\\s*(,|\\.(?!\\S)))");

  /** Matches the predicate that starts a clause, and passes over strings, IRIs and comments. */
  private static final Pattern CLAUSE_START =
      Pattern.compile(
          TermParser.STRING + "|<[^\\s<>]*+>|(?:\\A|\\.)(?:\\s|%.*+)*+(" + PREDICATE + ")|%.*+");

  private final Set<String> defined = new HashSet<>();
  private final Input input;
  private final TermParser terms;
  private final ExpressionParser expressions;
  private final IdentityHashMap<Atom, Integer> places = new IdentityHashMap<>();

  /** Where the program has a predicate of its own with a function's name, that is meant. */
  RuleParser(Input input, TermParser terms) {
    input
        .scan(CLAUSE_START)
        .map(match -> match.group(3))
        .filter(Objects::nonNull)
        .forEach(defined::add);
    this.input = input;
    this.terms = terms;
    expressions = new ExpressionParser(input, terms);
  }

  /** Where an atom that this parser read begins. */
  int placeOf(Atom atom) {
    return places.getOrDefault(atom, 0);
  }

  /** One rule for each atom of the head. */
  List<Rule> rules() {
    int start = input.offset();
    List<Atom> heads = new ArrayList<>();
    do {
      heads.add(atom());
    } while (input.accept(","));
    List<Literal> body = new ArrayList<>();
    if (input.accept(":-") || input.accept("<-")) {
      do {
        body.add(literal());
      } while (input.accept(","));
    }
    if (!input.accept(".")) {
      throw input.expected(body.isEmpty() ? "':-' or '.'" : "',' or '.'");
    }
    List<Rule> rules = heads.stream().map(head -> new Rule(head, body)).toList();
    rules.forEach(rule -> check(rule, start));
    return rules;
  }

  private void check(Rule rule, int start) {
    Optional<Variable> unsafe = Safety.unsafeVariable(rule);
    if (unsafe.isPresent()) {
      String name = unsafe.get().name().replaceFirst("\\..*", "");
      throw input.errorAt(
          start,
          Components.variables(rule.body()).contains(unsafe.get())
              ? "the rule is not safe: no positive atom or assignment gives " + name + " a value"
              : name + " is not in the rule's body; existential variables are not supported");
    }
    if (rule.aggregates()) {
      List<Literal> rest = rule.body().stream().filter(l -> !(l instanceof Aggregation)).toList();
      Set<Variable> bound = Safety.bound(rest, Set.of());
      Set<Variable> results = new HashSet<>();
      for (Aggregation aggregation : rule.all(Aggregation.class)) {
        if (!Safety.isKnown(aggregation.argument(), bound)
            || bound.contains(aggregation.result())
            || !results.add(aggregation.result())) {
          throw input.errorAt(
              start, "an aggregate must read the body's variables and assign one of its own");
        }
      }
    }
  }

  private Literal literal() {
    if (input.accept(NOT) != null) {
      return new Negation(atom());
    }
    if (seesAtom()) {
      return atom();
    }
    int start = input.offset();
    Expression left = expressions.expression();
    if (input.accept(ASSIGNS) == null) {
      return new Condition(left);
    }
    if (!(left instanceof Term target)) {
      throw input.errorAt(start, "the left of '=' must be a term; '==' compares values");
    }
    Optional<Aggregation.Kind> kind = peekName().flatMap(Aggregation.Kind::named);
    return kind.isPresent() && target instanceof Variable result
        ? aggregation(result, kind.get())
        : new Equality(target, expressions.expression());
  }

  /** A function's name starts a condition, and any other name an atom. */
  private boolean seesAtom() {
    if (!terms.seesIri()) {
      return peekName().map(name -> !isFunction(name)).orElseGet(() -> input.sees(PROPOSITION));
    }
    int start = input.offset();
    boolean atom = !Functions.exists(terms.iri()) && input.sees("(");
    input.moveTo(start);
    return atom;
  }

  private boolean isFunction(String name) {
    return !defined.contains(name) && Functions.exists(name.toLowerCase(Locale.ROOT));
  }

  private Optional<String> peekName() {
    int start = input.offset();
    MatchResult name = input.accept(APPLIED);
    input.moveTo(start);
    return Optional.ofNullable(name).map(MatchResult::group);
  }

  private Aggregation aggregation(Variable result, Aggregation.Kind kind) {
    input.accept(APPLIED);
    input.expect("(");
    boolean distinct = input.accept(DISTINCT) != null;
    Expression argument =
        kind == Aggregation.Kind.COUNT && input.sees(")")
            ? Constant.TRUE
            : expressions.expression();
    boolean separated = kind == Aggregation.Kind.GROUP_CONCAT && input.accept(",");
    String separator = separated ? terms.string() : " ";
    input.expect(")");
    return new Aggregation(result, kind, distinct, argument, separator);
  }

  private Atom atom() {
    int start = input.offset();
    Atom atom;
    if (terms.seesIri()) {
      Constant iri = Constant.iri(terms.iri());
      input.expect("(");
      List<Term> arguments = input.list(terms::term, ")");
      atom =
          switch (arguments.size()) {
            case 1 -> Atom.of(Atom.TRIPLE, arguments.get(0), Constant.TYPE, iri);
            case 2 -> Atom.of(Atom.TRIPLE, arguments.get(0), iri, arguments.get(1));
            default -> throw input.errorAt(start, "a class takes one argument, a property two");
          };
    } else {
      String name = input.expect(PREDICATE, "a predicate, which starts in lower case").group();
      if (isFunction(name)) {
        throw input.errorAt(start, name + " is a function; give the predicate another name");
      }
      atom = new Atom(name, input.accept("(") ? input.list(terms::term, ")") : List.of());
    }
    places.put(atom, start);
    return atom;
  }
}
