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
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads one rule, fact or constraint. */
final class RuleParser {
  private static final Pattern PREDICATE = Pattern.compile("\\p{Ll}[\\p{L}\\p{N}_]*");
  private static final Pattern APPLIED = Pattern.compile("\\p{L}[\\p{L}\\p{N}_]*(?=\\s*\\()");
  private static final Pattern NOT = Pattern.compile("not\\s+(?=[\\p{L}<:])");
  private static final Pattern ASSIGNS = Pattern.compile("=(?!=)");
  private static final Pattern DISTINCT = Pattern.compile("(?i)distinct\\s");
  private static final Pattern PROPOSITION =
      Pattern.compile("(?!(true|false)\\b)" + PREDICATE + "(?=\\s*(,|\\.(?!\\S)))");
  private static final Pattern CONSTRAINT = Pattern.compile("(#F|false)?\\s*(?=:-|<-)");
  private static final Pattern EQUATION = Pattern.compile("[\\p{Lu}_][\\p{L}\\p{N}_]*\\s*=");
  private static final Pattern ALL_KNOWN = Pattern.compile("dom\\s*\\(\\s*\\*\\s*\\)");

  /** Matches the predicate that starts a clause, and passes over strings, IRIs and comments. */
  private static final Pattern CLAUSE_START =
      Pattern.compile(
          TermParser.STRING + "|<[^\\s<>]*+>|(?:\\A|\\.)(?:\\s|%.*+)*+(" + PREDICATE + ")|%.*+");

  private final Input input;
  private final TermParser terms;
  private final ExpressionParser expressions;
  private final Clauses clauses;

  /** The assignments that stand for the lists among the arguments of the clause at hand. */
  private final List<Literal> lists = new ArrayList<>();

  RuleParser(Input input, TermParser terms, Clauses clauses) {
    input
        .scan(CLAUSE_START)
        .map(match -> match.group(3))
        .filter(Objects::nonNull)
        .forEach(clauses.heads::add);
    this.input = input;
    this.terms = terms;
    this.clauses = clauses;
    expressions = new ExpressionParser(input, terms, clauses.libraries);
  }

  void clause() {
    int start = input.offset();
    if (input.sees(EQUATION)) {
      throw input.errorAt(start, "equality rules (X = Y :- ...) are not supported");
    }
    lists.clear();
    if (input.accept("?-")) {
      question(start);
      return;
    }
    List<Atom> heads = new ArrayList<>();
    if (input.accept(CONSTRAINT) == null) {
      do {
        heads.add(atom());
      } while (input.accept(","));
    }
    List<Literal> body = input.accept(":-") || input.accept("<-") ? body() : new ArrayList<>();
    if (!input.accept(".")) {
      throw input.expected(body.isEmpty() ? "':-' or '.'" : "',' or '.'");
    }
    boolean fact = body.isEmpty();
    body.addAll(lists);
    new Clause(heads, body, fact, input.since(start)).addTo(clauses);
  }

  /**
   * A question is an output of the named variables of a body, other than those that it aggregates.
   */
  private void question(int start) {
    List<Literal> body = body();
    input.expect(".");
    body.addAll(lists);
    Rule goal = new Rule(Atom.of(Atom.GOAL), body);
    Set<Variable> shown = Safety.shared(goal);
    goal.all(Aggregation.class).forEach(fold -> fold.inputs().forEach(shown::remove));
    shown.removeIf(variable -> variable.name().startsWith("_") || variable.name().contains("."));
    Atom head = Atom.of(clauses.fresh(Role.QUESTION), shown);
    new Clause(List.of(head), body, false, input.since(start)).addTo(clauses);
    clauses.questions.add(
        new Output(head.predicate(), shown.stream().map(Variable::name).toList()));
  }

  /** Reads a text that is one atom. */
  Rule lone() {
    Atom atom = atom();
    input.accept(".");
    if (!input.atEnd()) {
      throw input.expected("the end of the text");
    }
    return new Rule(atom, lists, input.since(0));
  }

  private List<Literal> body() {
    List<Literal> body = new ArrayList<>();
    boolean allKnown = false;
    do {
      if (input.accept(ALL_KNOWN) != null) {
        allKnown = true;
      } else {
        body.add(literal());
      }
    } while (input.accept(","));
    if (allKnown) {
      Components.variables(body.stream().filter(Atom.class::isInstance).toList())
          .forEach(v -> body.add(Condition.of("dom", v)));
    }
    return body;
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
    if (expressions.seesLibraryCall()) {
      return false;
    }
    int start = input.offset();
    boolean atom = !Functions.exists(terms.iri()) && input.sees("(");
    input.moveTo(start);
    return atom;
  }

  private boolean isFunction(String name) {
    return !clauses.heads.contains(name)
        && (Functions.exists(name.toLowerCase(Locale.ROOT)) || Dialect.has(name));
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
    boolean distinct = !kind.isMonotonic() && input.accept(DISTINCT) != null;
    boolean counts = kind == Aggregation.Kind.COUNT || kind == Aggregation.Kind.MCOUNT;
    boolean bare = kind == Aggregation.Kind.MCOUNT && (input.sees("<") || input.sees("["));
    Expression argument =
        bare || (counts && input.sees(")")) ? Constant.TRUE : expressions.expression();
    String separator =
        kind == Aggregation.Kind.GROUP_CONCAT && input.accept(",") ? terms.string() : " ";
    List<Term> contributors = List.of();
    if (bare || (kind.isMonotonic() && input.accept(","))) {
      boolean square = input.accept("[");
      if (!square) {
        input.expect("<");
      }
      contributors = input.list(terms::term, square ? "]" : ">");
    }
    input.expect(")");
    return new Aggregation(result, kind, distinct, argument, separator, contributors);
  }

  private Atom atom() {
    int start = input.offset();
    Atom atom;
    if (terms.seesIri()) {
      Constant iri = Constant.iri(terms.iri());
      input.expect("(");
      List<Term> arguments = input.list(this::argument, ")");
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
      atom =
          new Atom(
              PredicateName.written(name),
              input.accept("(") ? input.list(this::argument, ")") : List.of());
    }
    clauses.note(atom, input.since(start));
    return atom;
  }

  private Term argument() {
    if (!input.sees("[") && !input.sees("{")) {
      return terms.term();
    }
    Variable list = new Variable("List." + input.offset());
    lists.add(new Equality(list, expressions.expression()));
    return list;
  }
}
