package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * Fills the templates of CONSTRUCT and of updates: a rule for each statement, which leaves out what
 * is no RDF. A blank node is a Skolem term of its label and the solution.
 *
 * <pre>
 * construct(B, :p, X) :- in(X, Id), B = #blank(1, Id), bound(X).
 * </pre>
 */
final class Templates {
  private static final List<String> COLUMNS = List.of("subject", "predicate", "object", "graph");

  private final ProgramBuilder program;
  private final Map<Node, Constant> labels = new HashMap<>();

  /** Null for data, which is filled in once. */
  private final @Nullable Solutions solutions;

  Templates(ProgramBuilder program, @Nullable Solutions solutions) {
    this.program = program;
    this.solutions = solutions;
  }

  /** Whether each duplicate of a solution gives other statements. */
  static boolean hasBlankNodes(List<Node> nodes) {
    return nodes.stream()
        .anyMatch(
            n ->
                n.isBlank()
                    || (n.isTripleTerm() && hasBlankNodes(ProgramBuilder.parts(n.getTriple()))));
  }

  /** An empty predicate of triples, or of quads. */
  static Solutions declare(String role, int arity, ProgramBuilder program) {
    List<Variable> columns =
        Stream.of("S", "P", "O", "G").limit(arity).map(program::fresh).toList();
    return program.declare(role, columns, columns, false);
  }

  static Output output(Solutions statements) {
    return new Output(statements.predicate(), COLUMNS.subList(0, statements.variables().size()));
  }

  /** Adds the rule for one statement, which has a node for each column of {@code head}. */
  void add(Solutions head, List<Node> statement) {
    Body body = solutions == null ? program.body() : program.body().read(solutions);
    List<Term> terms = new ArrayList<>();
    for (Node node : statement) {
      Term term = body.hold(value(node, body));
      int column = terms.size();
      if (term.equals(Constant.UNBOUND)
          || (column != 2 && (node.isLiteral() || node.isTripleTerm()))) {
        return;
      }
      if (node.isVariable()) {
        body.and(new Condition(fitness(term, column)));
      }
      terms.add(term);
    }
    program.add(head, variable -> terms.get(head.variables().indexOf(variable)), body);
  }

  private static Expression fitness(Term term, int column) {
    return switch (column) {
      case 1 -> Call.of("isiri", term);
      case 2 -> Call.of("bound", term);
      default -> Call.of("||", Call.of("isiri", term), Call.of("isblank", term));
    };
  }

  private Expression value(Node node, Body body) {
    if (node.isTripleTerm()) {
      return new Call(
          "tripleterm",
          ProgramBuilder.parts(node.getTriple()).stream().map(part -> value(part, body)).toList());
    }
    if (node.isBlank()) {
      List<Expression> identity = new ArrayList<>(body.provenance());
      identity.add(
          0,
          labels.computeIfAbsent(
              node,
              n -> Constant.typed(Integer.toString(labels.size() + 1), XSDDatatype.XSDinteger)));
      return new Call(Call.TEMPLATE_BLANK, identity);
    }
    return program
        .term(node)
        .substitute(v -> solutions == null ? Constant.UNBOUND : solutions.valueOf(v));
  }
}
