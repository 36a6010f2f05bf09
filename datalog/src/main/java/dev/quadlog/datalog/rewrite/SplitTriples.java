package dev.quadlog.datalog.rewrite;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Takes derived triples out of the stored predicate, into one predicate for each property and
 * class. So strata follow those constants, and a stored predicate has no rules afterwards.
 *
 * <pre>
 * triple(X, :p, Y) :- e(X, Y).       derived_p(X, :p, Y) :- e(X, Y).
 * q(X) :- triple(X, :p, _).     =>   all_p(S, :p, O) :- triple(S, :p, O).
 *                                    all_p(S, :p, O) :- derived_p(S, :p, O).
 *                                    q(X) :- all_p(X, :p, _).
 * </pre>
 */
final class SplitTriples {
  private static final List<Variable> ANY = Stream.of("S", "P", "O").map(Variable::new).toList();

  private final Names names;
  private final Map<Atom, String> derived = new LinkedHashMap<>();
  private final Map<Atom, String> unions = new HashMap<>();
  private final List<Rule> added = new ArrayList<>();

  private SplitTriples(Program program) {
    names = program.names();
  }

  static Program apply(Program program) {
    return new SplitTriples(program).split(program);
  }

  private Program split(Program program) {
    List<Rule> deriving = new ArrayList<>();
    for (Rule rule : program.definition(Atom.TRIPLE).rules()) {
      String name = derived.computeIfAbsent(shape(rule.head()), s -> name("derived", s));
      deriving.add(new Rule(new Atom(name, rule.head().arguments()), rule.body()));
    }
    Map<String, Definition> definitions = new LinkedHashMap<>(program.definitions());
    definitions.remove(Atom.TRIPLE);
    definitions.putAll(Program.define(deriving));
    List<Output> outputs = program.outputs().stream().map(this::redirect).toList();
    return new Program(definitions, outputs, program.prefixes())
        .mapRules(rule -> rule.mapReferences(this::redirect))
        .with(Program.define(added));
  }

  private Output redirect(Output output) {
    if (output.predicate().equals(Atom.QUAD)) {
      List<Variable> columns = Variable.columns(4);
      Atom copy = Atom.of(names.fresh("quads"), columns);
      added.add(Rule.of(copy, Atom.of(Atom.QUAD, columns)));
      return new Output(output.name(), copy.predicate(), output.columns());
    }
    return output.predicate().equals(Atom.TRIPLE)
        ? new Output(output.name(), union(Atom.of(Atom.TRIPLE, ANY)), output.columns())
        : output;
  }

  private Reference redirect(Reference reference) {
    Atom atom = reference.atom();
    return atom.predicate().equals(Atom.TRIPLE) && !sources(shape(atom)).isEmpty()
        ? reference.redirect(union(shape(atom)), List.of(0, 1, 2))
        : reference;
  }

  private String union(Atom shape) {
    return unions.computeIfAbsent(
        shape,
        unused -> {
          Atom head = new Atom(name("all", shape), shape.arguments());
          added.add(Rule.of(head, shape));
          sources(shape).forEach(s -> added.add(Rule.of(head, new Atom(s, shape.arguments()))));
          return head.predicate();
        });
  }

  private List<String> sources(Atom shape) {
    return derived.entrySet().stream()
        .filter(entry -> overlap(entry.getKey(), shape, 1) && overlap(entry.getKey(), shape, 2))
        .map(Map.Entry::getValue)
        .toList();
  }

  private static boolean overlap(Atom one, Atom other, int column) {
    return one.argument(column) instanceof Variable
        || other.argument(column) instanceof Variable
        || one.argument(column).equals(other.argument(column));
  }

  /** The atom with nothing fixed but its property and, for a type, its class. */
  private static Atom shape(Atom atom) {
    Term property = atom.argument(1) instanceof Constant ? atom.argument(1) : ANY.get(1);
    boolean classed = property.equals(Constant.TYPE) && atom.argument(2) instanceof Constant;
    return Atom.of(Atom.TRIPLE, ANY.get(0), property, classed ? atom.argument(2) : ANY.get(2));
  }

  private String name(String role, Atom shape) {
    Term subject = shape.argument(shape.argument(2) instanceof Constant ? 2 : 1);
    String word =
        subject instanceof Constant constant && constant.node().isURI()
            ? constant.node().getURI().replaceFirst("(?s).*\\W", "")
            : "triples";
    return names.fresh(role + "_" + word);
  }
}
