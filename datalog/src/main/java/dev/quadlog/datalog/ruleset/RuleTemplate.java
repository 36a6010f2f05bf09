package dev.quadlog.datalog.ruleset;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Printer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * A written rule, which is specialised to the schema if it has a variable as a class or a property.
 *
 * <pre>
 * triple(X, a, D) :- triple(X, a, C), sub(C, D).
 *   =>   instances(C, D) :- sub(C, D).
 *        :Person(X) :- :Student(X), sub(:Student, :Person).     for each fact of instances
 * </pre>
 *
 * <p>An instance keeps the atoms that it was made for. So it is true whatever the schema becomes, a
 * deleted axiom is maintained like any other fact, and proofs cite the axiom.
 */
final class RuleTemplate {
  /** With more instances than this, planning them costs more than they save. */
  private static final int MAX_INSTANCES = 2000;

  private final List<Rule> rules;
  private final @Nullable Rule finder;

  /**
   * Takes the rules for the atoms of one head. Atoms that are {@code implied} only choose
   * instances.
   */
  RuleTemplate(PredicateName name, List<Rule> written, List<PredicateName> implied) {
    rules =
        written.stream()
            .map(
                r ->
                    r.withBody(
                        r.body().stream()
                            .filter(l -> !(l instanceof Atom a && implied.contains(a.predicate())))
                            .toList()))
            .toList();
    Rule rule = written.get(0);
    List<Atom> generic =
        Stream.concat(
                rules.stream().map(Rule::head),
                rule.all(Reference.class).stream().map(Reference::atom))
            .filter(atom -> open(atom).isPresent())
            .toList();
    Set<Variable> meta =
        generic.stream().flatMap(atom -> open(atom).stream()).collect(Collectors.toSet());
    Set<Variable> data = Components.variables(generic);
    data.removeAll(meta);
    List<Atom> fixed = rule.all(Atom.class).stream().filter(atom -> open(atom).isEmpty()).toList();
    List<Atom> schema =
        fixed.stream()
            .filter(
                atom ->
                    atom.variables().anyMatch(meta::contains)
                        || atom.variables().noneMatch(data::contains))
            .toList();
    // Without a schema, it is still a gain to leave the rule out while it cannot fire.
    List<Literal> body = new ArrayList<>(schema.isEmpty() ? fixed : schema);
    Set<Variable> bound = Components.variables(body);
    rule.all(Condition.class).stream()
        .filter(test -> Safety.canRun(test, bound))
        .forEach(body::add);
    Atom head = Atom.of(name, bound.stream().filter(meta::contains).toList());
    finder =
        generic.isEmpty() || fixed.isEmpty() || !rule.origin().isKnown()
            ? null
            : new Rule(head, body, rule.origin());
  }

  /** The variable that keeps an atom from having a class or a property. */
  private static Optional<Variable> open(Atom atom) {
    if (!atom.predicate().equals(Atom.TRIPLE) || atom.arity() != 3) {
      return Optional.empty();
    }
    Term term = atom.argument(atom.argument(1).equals(Constant.TYPE) ? 2 : 1);
    return term instanceof Variable variable ? Optional.of(variable) : Optional.empty();
  }

  /** The rule whose facts are the instances, if there are to be any. */
  Optional<Rule> finder() {
    return Optional.ofNullable(finder);
  }

  List<Rule> specialise(Function<Atom, List<List<Constant>>> facts) {
    if (finder == null) {
      return rules;
    }
    List<Rule> result = new ArrayList<>(List.of(finder));
    List<List<Constant>> instances = facts.apply(finder.head());
    if (instances.size() > MAX_INSTANCES
        && rules.stream().allMatch(rule -> rule.inventions().isEmpty())) {
      result.addAll(rules);
      return result;
    }
    List<Term> columns = finder.head().arguments();
    for (List<Constant> values : instances) {
      for (Rule rule : rules) {
        Rule instance =
            rule.substitute(v -> columns.contains(v) ? values.get(columns.indexOf(v)) : v)
                .mapCalls(call -> own(call, values));
        if (!instance.body().contains(instance.head())) {
          result.add(instance);
        }
      }
    }
    return result;
  }

  /** Each instance is an inventor of its own, or all would seem to feed each other. */
  private static Call own(Call call, List<Constant> values) {
    if (!(call.name() instanceof FunctionName.Existential existential)) {
      return call;
    }

    String key = values.stream().map(new Printer(Map.of())::expression).collect(joining(" "));
    return call.named(existential.inInstance(DigestUtils.md5Hex(key)));
  }
}
