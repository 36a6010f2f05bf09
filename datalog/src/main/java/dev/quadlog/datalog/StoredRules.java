package dev.quadlog.datalog;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.lower.Lowering;
import dev.quadlog.datalog.maintain.Compiled;
import dev.quadlog.datalog.maintain.Maintenance;
import dev.quadlog.datalog.maintain.RuleCompiler;
import dev.quadlog.datalog.proof.Proof;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.syntax.FactParser;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Transaction;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** The rules of one store, as its readers and its writer use them. Threads may share it. */
public final class StoredRules {
  private final RuleCompiler compiler = new RuleCompiler();
  private final PlanCache plans = new PlanCache();

  /** Must come before the transaction's first change. */
  public Maintenance maintain(Transaction transaction, Settings settings) {
    return new Maintenance(transaction, settings.resources(), compiler);
  }

  /**
   * Runs a program on the derived facts. If it needs more of an endless chase than is stored, it
   * runs together with the rules, on the loaded data.
   */
  public Evaluation evaluate(Script script, Snapshot snapshot, Settings settings) {
    RuleState state = settings.inference() ? RuleState.of(snapshot) : RuleState.NONE;
    if (!state.depths().isEmpty()) {
      Script joint = joint(script, compiler.of(snapshot, state, settings.resources()));
      if (!isStored(joint, state)) {
        return new Evaluation(joint, snapshot, settings.withInference(false));
      }
    }
    Program program = script.program().plus(links(script, PredicateName::stored));
    return new Evaluation(
        script.withProgram(program), snapshot, settings.withInference(state.hasRules()));
  }

  /** Starts the one output of a translated query. */
  public Rows query(Program query, Snapshot snapshot, Settings settings) {
    RuleState state = settings.inference() ? RuleState.of(snapshot) : RuleState.NONE;
    if (state.depths().isEmpty()) {
      return plans.start(query, snapshot, settings.withInference(state.hasRules()));
    }
    Evaluation run = evaluate(Script.of(query), snapshot, settings);
    return run.rows(run.outputs().get(0));
  }

  private static boolean isStored(Script joint, RuleState state) {
    return Lowering.depthsNeeded(joint.programWithChecks(), StoredRules::isChasedByStore)
        .filter(
            needed ->
                needed.entrySet().stream()
                    .allMatch(e -> e.getValue() <= state.depths().getOrDefault(e.getKey(), 0)))
        .isPresent();
  }

  /** Whether a predicate of a joint script was made from the stored rules or their triples. */
  private static boolean isChasedByStore(PredicateName predicate) {
    if (predicate instanceof MadeUp madeUp && madeUp.source() != null) {
      return madeUp.role().isNamespace()
          ? madeUp.role() == Role.OF_STORE
          : isChasedByStore(madeUp.source());
    }
    return predicate instanceof PredicateName.Slice;
  }

  private static PredicateName ofStore(PredicateName predicate) {
    return MadeUp.of(Role.OF_STORE, predicate);
  }

  private static List<Rule> links(Script script, UnaryOperator<PredicateName> target) {
    return script.borrowed().entrySet().stream()
        .map(entry -> Atom.of(entry.getKey(), Variable.columns(entry.getValue())))
        .map(atom -> Rule.of(atom, atom.named(target.apply(atom.predicate()))))
        .toList();
  }

  /** A script and the stored rules as one, each with predicates of its own. */
  private static Script joint(Script script, Compiled rules) {
    Program stored = rules.specialised();
    Set<PredicateName> declared = rules.base().predicates().keySet();
    Program linked = script.program().plus(links(script, StoredRules::ofStore));
    // The script's triples do not feed the stored rules, here as little as anywhere else.
    Program own = linked.definitions().containsKey(Atom.TRIPLE) ? Lowering.split(linked) : linked;
    UnaryOperator<PredicateName> names =
        name -> isOwn(name, own) ? MadeUp.of(Role.OF_SCRIPT, name) : name;
    Program renamed =
        stored.renamePredicates(
            name -> isOwn(name, stored) || declared.contains(name) ? ofStore(name) : name);
    Program program = own.renamePredicates(names).with(renamed.definitions());
    List<Check> checks =
        script.checks().stream().map(check -> check.renamePredicates(names)).toList();
    return new Script(
        program,
        script.inputs(),
        script.exports(),
        checks,
        Map.of(),
        script.maxDepth(),
        script.warnings());
  }

  private static boolean isOwn(PredicateName predicate, Program program) {
    return program.definitions().containsKey(predicate) && !predicate.isStored();
  }

  /**
   * A proof of a fact, which may use the given prefixes, and those of the rules and the loaded
   * files.
   */
  public Proof why(
      SourceText fact, Map<String, String> prefixes, Snapshot snapshot, Settings settings) {
    Compiled rules = compiler.of(snapshot, RuleState.of(snapshot), settings.resources());
    Map<String, String> all = new TreeMap<>(FactParser.PREFIXES);
    all.putAll(Prefixes.of(snapshot));
    all.putAll(rules.specialised().prefixes());
    all.putAll(prefixes);
    return Proof.of(
        FactParser.parse(fact, all), rules, snapshot, new Printer(all), settings.resources());
  }
}
