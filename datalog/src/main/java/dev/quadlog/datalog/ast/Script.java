package dev.quadlog.datalog.ast;

import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A program with all else that its file says.
 *
 * @param checks predicates of the program that should be empty
 * @param borrowed the arities of the predicates that it reads from stored rules
 * @param maxDepth how deeply invented values may nest if nothing shows that the program ends
 * @param warnings what may be a mistake in the text
 */
public record Script(
    Program program,
    List<FileBinding> inputs,
    List<FileBinding> exports,
    List<Check> checks,
    Map<PredicateName, Integer> borrowed,
    OptionalInt maxDepth,
    List<String> warnings) {
  public Script {
    inputs = List.copyOf(inputs);
    exports = List.copyOf(exports);
    checks = List.copyOf(checks);
    warnings = List.copyOf(warnings);
    borrowed = Collections.unmodifiableMap(new TreeMap<>(borrowed));
  }

  public static Script of(Program program) {
    return new Script(
        program, List.of(), List.of(), List.of(), Map.of(), OptionalInt.empty(), List.of());
  }

  public Script withProgram(Program other) {
    return new Script(other, inputs, exports, checks, borrowed, maxDepth, warnings);
  }

  /** The program, with the outputs of the checks after its own. */
  public Program programWithChecks() {
    return program.withOutputs(
        Stream.concat(program.outputs().stream(), checks.stream().flatMap(Check::outputs))
            .toList());
  }

  public Script withMaxDepth(OptionalInt other) {
    return new Script(program, inputs, exports, checks, borrowed, other, warnings);
  }

  /**
   * Another program, which sees the triples and quads that this one derives and nothing else of it.
   */
  public Script answering(Program query) {
    Set<PredicateName> own = new HashSet<>(query.definitions().keySet());
    Set<PredicateName> views = query.uses().keySet();
    Program rules =
        program.renamePredicates(
            name ->
                views.contains(name)
                        && !own.contains(name)
                        && program.definitions().containsKey(name)
                        && !name.isStored()
                    ? MadeUp.of(Role.OF_RULES, name)
                    : name);
    Program both =
        query
            .renamePredicates(name -> own.contains(name) ? MadeUp.of(Role.OF_QUERY, name) : name)
            .with(rules.definitions());
    Map<PredicateName, Integer> read = new HashMap<>(borrowed);
    read.keySet().removeIf(name -> views.contains(name) && !own.contains(name));
    return new Script(both, inputs, List.of(), List.of(), read, maxDepth, List.of());
  }

  /** For a reader that drops the rows with labelled nulls: most of them are then never computed. */
  public Script forCertainAnswers() {
    if (program.rules().noneMatch(Script::invents)) {
      return this;
    }
    Names names = program.names();
    List<Rule> added = new ArrayList<>();
    List<Output> outputs = new ArrayList<>();
    for (Output output : program.outputs()) {
      Definition definition = program.definition(output.predicate());
      List<Variable> columns = Variable.columns(output.columns().size());
      if (definition.rules().isEmpty()
          || definition.isOpaque()
          || definition.rules().get(0).head().arity() > columns.size()) {
        outputs.add(output);
      } else {
        Rule rule = certain(Atom.of(output.predicate(), columns), names.predicate(Role.CERTAIN));
        added.add(rule);
        outputs.add(output.from(rule.predicate()));
      }
    }
    return withProgram(program.plus(added).withOutputs(outputs));
  }

  private static boolean invents(Rule rule) {
    Set<Variable> bound =
        rule.body().stream().flatMap(Literal::variables).collect(Collectors.toSet());
    return !rule.inventions().isEmpty() || !rule.head().variables().allMatch(bound::contains);
  }

  /** The rule for the matches of an atom that have no labelled null. */
  public static Rule certain(Atom atom, PredicateName predicate) {
    Stream<Literal> tests = atom.variables().map(variable -> Condition.of("dom", variable));
    return new Rule(atom.named(predicate), Stream.concat(Stream.of(atom), tests).toList());
  }
}
