package dev.quadlog.datalog.ruleset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.function.Purity;
import dev.quadlog.datalog.syntax.Clauses;
import dev.quadlog.datalog.syntax.Printer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** The rule sets of a store, checked to fit together, and ready to be specialised. */
public final class RuleBase {
  private final List<RuleSet> sets;
  private final Map<String, Script> scripts = new LinkedHashMap<>();
  private final Map<PredicateName, Integer> predicates = new TreeMap<>();
  private final Map<String, String> prefixes = new HashMap<>();
  private final Map<PredicateName, Modifiers> modifiers = new HashMap<>();
  private final List<Check> checks = new ArrayList<>();
  private final List<Atom> inputs = new ArrayList<>();
  private final List<RuleTemplate> templates = new ArrayList<>();

  public RuleBase(List<RuleSet> sets) {
    this.sets = List.copyOf(sets);
    List<Clauses> clauses = sets.stream().map(RuleSet::clauses).toList();
    List<Map<PredicateName, Integer>> offered =
        IntStream.range(0, sets.size())
            .mapToObj(
                i ->
                    sets.get(i).closed()
                        ? Map.<PredicateName, Integer>of()
                        : clauses.get(i).offered())
            .toList();
    offered.forEach(predicates::putAll);
    for (int i = 0; i < sets.size(); i++) {
      Map<PredicateName, Integer> elsewhere = new HashMap<>();
      for (int other = 0; other < sets.size() && !sets.get(i).closed(); other++) {
        elsewhere.putAll(other == i ? Map.of() : offered.get(other));
      }
      add(sets.get(i), clauses.get(i).script(elsewhere), clauses.get(i).implied());
    }
  }

  private void add(RuleSet set, Script script, Set<PredicateName> implied) {
    scripts.put(set.name(), script);
    Program source = script.program();
    UnaryOperator<PredicateName> names =
        predicate -> {
          if (predicate instanceof PredicateName.Input table) {
            return table.of(set.name());
          }
          boolean own =
              source.definitions().containsKey(predicate) && !predicate.equals(Atom.TRIPLE);
          return own && (set.closed() || predicate instanceof MadeUp)
              ? MadeUp.privateTo(set.name(), predicate)
              : predicate;
        };
    source.rules().forEach(RuleBase::check);
    Program program = source.renamePredicates(names);
    source.prefixes().forEach(prefixes::putIfAbsent);
    program
        .definitions()
        .forEach(
            (predicate, definition) -> {
              // A set has no order, so sorting alone does nothing.
              if (definition.modifiers().dropsRows()) {
                modifiers.put(predicate, definition.modifiers());
              }
            });
    script.checks().forEach(check -> checks.add(check.renamePredicates(names)));
    script
        .inputs()
        .forEach(
            input ->
                inputs.add(
                    Atom.of(
                        input.table().of(set.name()), Variable.columns(input.columns().size()))));
    Map<Origin, List<Rule>> written = new LinkedHashMap<>();
    program
        .rules()
        .map(rule -> set.closed() ? rule.mapCalls(call -> own(call, set.name())) : rule)
        .forEach(
            rule -> written.computeIfAbsent(rule.origin(), unused -> new ArrayList<>()).add(rule));
    int first = templates.size();
    written
        .values()
        .forEach(
            rules ->
                templates.add(
                    new RuleTemplate(
                        instances(set.name(), templates.size() - first),
                        rules,
                        implied.stream().map(names).toList())));
  }

  /**
   * The blank nodes of a CONSTRUCT template are made by that one rule, as existential variables
   * are.
   */
  private static Call own(Call call, String set) {
    if (!(call.name() instanceof FunctionName.PlainSkolem skolem)) {
      return call;
    }
    String label = set + ":" + skolem.label();
    return call.named(
        skolem.equals(Call.TEMPLATE_BLANK)
            ? new FunctionName.Existential(label, "Node")
            : new FunctionName.PlainSkolem(label + ".Node"));
  }

  private static void check(Rule rule) {
    if (rule.predicate().equals(Atom.QUAD)) {
      throw rule.origin().error("stored rules can derive triples of the default graph only");
    }
    rule.mapCalls(
        call -> {
          if (Functions.of(call).purity() != Purity.PURE) {
            throw rule.origin()
                .error(
                    "a stored rule cannot use "
                        + call.function()
                        + ", whose value changes from run to run");
          }
          return call;
        });
  }

  /** The predicate for the instances of a set's rule with the given number. */
  private static PredicateName instances(String set, int rule) {
    return MadeUp.of(Role.INSTANCES).spelled(set + ":" + rule + "." + Role.INSTANCES.word());
  }

  public List<RuleSet> sets() {
    return sets;
  }

  public Script script(String set) {
    return requireNonNull(scripts.get(set));
  }

  /** The arities of the predicates that programs can read. */
  public Map<PredicateName, Integer> predicates() {
    return predicates;
  }

  public Stream<String> warnings() {
    return scripts.values().stream().flatMap(script -> script.warnings().stream());
  }

  public List<Check> checks() {
    return checks;
  }

  /** The stored predicates that hold the rows of files. */
  public List<Atom> inputs() {
    return inputs;
  }

  public OptionalInt maxDepth() {
    return sets.stream().flatMapToInt(set -> set.maxDepth().stream()).min();
  }

  /** The predicates whose facts say which instances the rules need. */
  public List<Atom> schema() {
    return templates.stream()
        .flatMap(template -> template.finder().stream())
        .map(Rule::head)
        .toList();
  }

  /** The program for given facts of the {@link #schema}. Its outputs are what a store must keep. */
  public Program specialise(Function<Atom, List<List<Constant>>> facts) {
    List<Rule> rules = new ArrayList<>();
    templates.forEach(template -> rules.addAll(template.specialise(facts)));
    Map<PredicateName, Definition> definitions = Program.define(rules);
    definitions.replaceAll(
        (name, old) -> old.withModifiers(modifiers.getOrDefault(name, Modifiers.NONE)));
    List<Output> outputs = new ArrayList<>();
    predicates.forEach((name, arity) -> outputs.add(new Output(name, Output.numbered(arity))));
    checks.forEach(check -> check.outputs().forEach(outputs::add));
    schema().forEach(atom -> outputs.add(new Output(atom.predicate(), List.of())));
    return new Program(definitions, outputs, prefixes);
  }

  /** What tells a program that was made from these sets from every other. */
  public String fingerprint(Program lowered) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    digest.update((byte) Functions.VERSION);
    sets.forEach(set -> digest.update(set.encode()));
    sets.forEach(set -> digest.update(set.name().getBytes(UTF_8)));
    return sets.isEmpty()
        ? ""
        : HexFormat.of().formatHex(digest.digest(Printer.print(lowered).getBytes(UTF_8)));
  }
}
