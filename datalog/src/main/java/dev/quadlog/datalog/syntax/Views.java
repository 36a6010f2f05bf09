package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The predicates that every program may read. They are rules over the store, never copies. */
public final class Views {
  /** What {@code triple} with four arguments is called once it is told from that with three. */
  public static final String TRIPLE_IN_GRAPH = "tripleInGraph";

  public static final String NAMED = "named";
  public static final String NODE = "subjectOrObject";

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

  static final Map<String, Integer> ARITIES =
      RULES.stream().collect(Collectors.toMap(Rule::predicate, r -> r.head().arity(), (a, b) -> a));

  private Views() {}

  public static boolean isTripleInGraph(Atom atom) {
    return atom.predicate().equals(Atom.TRIPLE) && atom.arity() == 4;
  }

  private static List<Rule> parse() {
    Input input = new Input(new SourceText("views", TEXT, ""));
    RuleParser parser = new RuleParser(input, new TermParser(input, ""));
    List<Rule> rules = new ArrayList<>();
    while (!input.atEnd()) {
      rules.addAll(parser.rules());
    }
    return List.copyOf(rules);
  }
}
