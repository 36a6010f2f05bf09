package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What some texts say, before it is checked to fit together. */
public final class Clauses {
  final List<Rule> rules = new ArrayList<>();
  final List<Annotation> annotations = new ArrayList<>();
  final List<Check> checks = new ArrayList<>();
  final List<Output> questions = new ArrayList<>();
  final Map<String, String> prefixes = new HashMap<>();

  /** The libraries of functions, by prefix. */
  final Map<String, String> libraries =
      new HashMap<>(Map.of("reg", "regex", "math", "math", "collections", "collections"));

  /** The names that start a clause. They are predicates, even if a function is called so. */
  final Set<String> heads = new HashSet<>();

  private final IdentityHashMap<Atom, Origin> origins = new IdentityHashMap<>();
  private final String scope;
  private int numbered;

  Clauses(String scope) {
    this.scope = scope.isEmpty() ? "" : scope + ".";
  }

  /** A name that no program can write, and no other text gets. */
  String freshName(String word) {
    return scope + word + "." + ++numbered;
  }

  PredicateName fresh(Role role) {
    return MadeUp.of(role).spelled(freshName(role.word()));
  }

  void note(Atom atom, Origin origin) {
    origins.put(atom, origin);
  }

  Origin originOf(Atom atom, Rule rule) {
    return origins.getOrDefault(atom, rule.origin());
  }

  List<Annotation> annotations(String name) {
    return annotations.stream().filter(annotation -> annotation.name().equals(name)).toList();
  }

  /** The arities of the predicates that other texts can read from these. */
  public Map<PredicateName, Integer> offered() {
    Map<PredicateName, Integer> offered = new TreeMap<>(new Signatures(this, Map.of()).own());
    offered.keySet().removeIf(name -> !(name instanceof PredicateName.Written));
    return offered;
  }

  /** The predicates whose atoms follow from the rest of any body, and only narrow its instances. */
  public Set<PredicateName> implied() {
    return annotations("implied").stream().map(Annotation::predicate).collect(Collectors.toSet());
  }

  /** Checks the clauses, given the arities of the predicates that they may read from elsewhere. */
  public Script script(Map<PredicateName, Integer> elsewhere) {
    Signatures signatures = new Signatures(this, elsewhere);
    signatures.check();
    Bindings bindings = new Bindings(this, signatures);
    List<Rule> all = new ArrayList<>();
    rules.forEach(rule -> all.addAll(Views.inOwnGraph(rule)));
    all.addAll(bindings.rules());
    List<Check> everyCheck = new ArrayList<>(checks);
    for (Annotation warning : annotations("warning")) {
      Atom facts = Atom.of(warning.predicate(), Variable.columns(signatures.arity(warning)));
      everyCheck.add(
          new Check(
              facts.predicate(),
              new Rule(facts, List.of(), warning.origin()),
              warning.argument(1),
              false));
    }
    Map<PredicateName, Output> outputs = new LinkedHashMap<>();
    annotations("output")
        .forEach(
            output -> outputs.put(output.predicate(), output(output, signatures.arity(output))));
    questions.forEach(question -> outputs.put(question.predicate(), question));
    Program program =
        Posts.apply(
            new Program(Program.define(all), List.copyOf(outputs.values()), prefixes),
            annotations("post"),
            signatures);
    return new Script(
        program,
        bindings.inputs(),
        bindings.exports(),
        everyCheck,
        signatures.borrowed(),
        OptionalInt.empty(),
        signatures.warnings());
  }

  private static Output output(Annotation output, int arity) {
    List<String> columns = output.list() == null ? Output.numbered(arity) : output.list();
    if (columns.size() > arity || Set.copyOf(columns).size() < columns.size()) {
      throw output.origin().error("expected at most " + arity + " different column names");
    }
    return new Output(output.predicate(), columns);
  }
}
