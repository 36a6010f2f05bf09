package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The predicates that every program may read. They are rules over the store, never copies. */
public final class Views {
  /** What {@code triple} with four arguments is called once it is told from that with three. */
  public static final PredicateName TRIPLE_IN_GRAPH = PredicateName.written("tripleInGraph");

  public static final PredicateName NAMED = PredicateName.written("named");
  public static final PredicateName NODE = PredicateName.written("subjectOrObject");

  private static final String TEXT =
      """
      tripleInGraph(S, P, O, #default) :- triple(S, P, O).
      tripleInGraph(S, P, O, G) :- quad(S, P, O, G).
      named(G) :- quad(_, _, _, G).
      subjectOrObject(X, G) :- tripleInGraph(X, _, _, G).
      subjectOrObject(X, G) :- tripleInGraph(_, _, X, G).
      term(X) :- subjectOrObject(X, _).
      term(X) :- tripleInGraph(_, X, _, _).
      term(X) :- named(X).
      resource(X) :- term(X), isIRI(X).
      literal(X) :- term(X), isLiteral(X).
      blank(X) :- term(X), isBlank(X).
      """;

  public static final List<Rule> RULES = parse();

  static final Map<PredicateName, Integer> ARITIES =
      RULES.stream().collect(Collectors.toMap(Rule::predicate, r -> r.head().arity(), (a, b) -> a));

  private Views() {}

  public static boolean isTripleInGraph(Atom atom) {
    return atom.predicate().equals(Atom.TRIPLE) && atom.arity() == 4;
  }

  /** A rule whose head names a graph, as rules for the default graph and for the named ones. */
  static List<Rule> inOwnGraph(Rule rule) {
    if (!isTripleInGraph(rule.head())) {
      return List.of(rule);
    }
    Term graph = rule.head().argument(3);
    Rule unnamed = rule.withHead(rule.head().redirect(Atom.TRIPLE, List.of(0, 1, 2)));
    Rule named = rule.withHead(rule.head().named(Atom.QUAD));
    if (graph instanceof Constant) {
      return List.of(graph.equals(Constant.DEFAULT_GRAPH) ? unnamed : named);
    }
    if (rule.aggregates()) {
      throw rule.origin()
          .error("a rule with an aggregate needs a constant as the graph of its head");
    }
    return List.of(
        unnamed.with(new Equality(graph, Constant.DEFAULT_GRAPH)),
        named.with(Condition.of("||", Call.of("isiri", graph), Call.of("isblank", graph))));
  }

  private static List<Rule> parse() {
    return ProgramParser.read(new SourceText("", TEXT, "")).rules.stream()
        .map(rule -> new Rule(rule.head(), rule.body()))
        .toList();
  }
}
