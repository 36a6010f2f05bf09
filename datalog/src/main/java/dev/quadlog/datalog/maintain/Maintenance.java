package dev.quadlog.datalog.maintain;

import dev.quadlog.common.Corruption;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Resources;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.ruleset.RuleBase;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.source.InputFiles;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.syntax.Report;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keeps the derived facts current through one transaction. */
public final class Maintenance {
  /** Each round lets the schema grow by what the rules of the last derive. */
  private static final int MAX_ROUNDS = 100;

  private final Transaction transaction;
  private final Resources resources;
  private final RuleCompiler compiler;
  private final Set<Check> toReport = new LinkedHashSet<>();
  private final List<String> warnings = new ArrayList<>();
  private RuleState state;
  private @Nullable Compiled program;
  private @Nullable Journal journal;

  /** Must come before the transaction's first change. */
  public Maintenance(Transaction transaction, Resources resources, RuleCompiler compiler) {
    this.transaction = transaction;
    this.resources = resources;
    this.compiler = compiler;
    state = RuleState.of(transaction);
    journal = state.hasRules() ? new Journal(transaction, resources.memoryLimit()) : null;
  }

  /**
   * Follows the changes of the loaded data. Between two calls, deletions must come before
   * insertions.
   */
  public void catchUp() {
    Journal changes = journal;
    if (changes == null || changes.isEmpty()) {
      return;
    }
    journal = new Journal(transaction, resources.memoryLimit());
    Compiled current = program();
    // Another release may have compiled the same rules to other predicates.
    if (changes.isComplete() && current.fingerprint.equals(state.fingerprint())) {
      Pass pass = new Pass(transaction, current, resources);
      pass.follow(changes);
      settle(current, pass);
    } else {
      rebuild(current);
    }
  }

  /** Adds a rule set, in the place of any that has its name, and says whether there was one. */
  public boolean add(RuleSet set) {
    catchUp();
    List<RuleSet> sets = new ArrayList<>(RuleSet.all(transaction));
    boolean replaces = sets.removeIf(other -> other.name().equals(set.name()));
    // A clash is the fault of the newcomer, whatever the order of the names.
    set.checkAgainst(replaces ? Map.of() : state.predicates());
    sets.add(set);
    sets.sort(Comparator.comparing(RuleSet::name));
    RuleBase base = new RuleBase(sets);
    Compiled old = program();
    set.save(transaction);
    change(old, base, storeInputs(set.name(), base.script(set.name())));
    return replaces;
  }

  public RuleSet remove(String name) {
    catchUp();
    List<RuleSet> sets = new ArrayList<>(RuleSet.all(transaction));
    RuleSet set = RuleSet.named(name, sets);
    sets.remove(set);
    Compiled old = program();
    set.delete(transaction);
    RuleBase base = new RuleBase(sets);
    change(old, base, Set.of());
    return set;
  }

  /**
   * Catches up, and throws if a constraint is broken. Returns what the user should be warned of.
   */
  public List<String> finish() {
    catchUp();
    if (transaction.isMigration() && isOutdated()) {
      rebuild(program());
    }

    for (Check check : toReport) {
      List<List<Constant>> facts =
          new DerivedRelations(transaction).first(check.witness().head(), Report.SHOWN + 1);
      if (!facts.isEmpty()) {
        warnings.add(Report.of(check, facts, new Printer(program().specialised.prefixes())));
      }
    }
    if (state.cut()) {
      warnings.add(FoldChase.CUT_WARNING);
    }
    return warnings;
  }

  /** Derives everything again, and throws if that gives other facts. Do not commit afterwards. */
  public void verify() {
    Map<String, Long> stored = digests();
    boolean outdated = isOutdated();
    rebuild(program());
    digests()
        .forEach(
            (name, digest) -> {
              if (!digest.equals(stored.get(name)) && outdated) {
                throw new QuadlogException(
                    "the store's %s were derived by another version of Quadlog, which gave other results; the next change derives them anew"
                        .formatted(name));
              } else if (!digest.equals(stored.get(name))) {
                throw new Corruption("its " + name + " are not what its rules derive");
              }
            });
  }

  /** Whether another version, with other functions or another compiler, derived the facts. */
  private boolean isOutdated() {
    return state.hasRules() && !program().fingerprint.equals(state.fingerprint());
  }

  private Map<String, Long> digests() {
    Map<String, Relation> relations =
        new TreeMap<>(Map.of("derived triples", transaction.inferred()));
    state
        .predicates()
        .forEach(
            (name, arity) ->
                relations.put(
                    "facts of " + name,
                    transaction.catalog().get(StoredFacts.relationName(name, arity))));
    Map<String, Long> digests = new TreeMap<>();
    relations.forEach(
        (name, relation) ->
            digests.put(name, relation.verify(name, id -> true, resources.cancellation())));
    return digests;
  }

  private Compiled program() {
    if (program == null) {
      program = compiler.of(transaction, state, resources);
    }
    return program;
  }

  /** Copies the rows of a set's files into the store, and returns their predicates. */
  private Set<PredicateName> storeInputs(String set, Script script) {
    MemoryBudget budget = new MemoryBudget(resources.memoryLimit());
    Terms terms = Terms.storing(transaction.dictionary(), budget);
    Map<PredicateName.Input, Table> tables =
        InputFiles.read(script.inputs(), terms, budget, resources.cancellation(), warnings::add);
    terms.flush();
    Set<PredicateName> names = new HashSet<>();
    tables.forEach(
        (name, table) -> {
          Part part = new Part(name.of(set), table.arity(), null);
          Relation relation = new DerivedRelations(transaction).obtain(part);
          relation.clear();
          Table.withColumns(List.of(table), budget, relation::insertAll);
          names.add(part.name);
        });
    return names;
  }

  private void change(Compiled old, RuleBase base, Set<PredicateName> inputs) {
    base.warnings()
        .filter(warning -> old.base.warnings().noneMatch(warning::equals))
        .forEach(warnings::add);
    Compiled next = compile(base);
    if (base.sets().isEmpty() || !old.fingerprint.equals(state.fingerprint())) {
      rebuild(next);
    } else {
      Pass pass = switchTo(next, old);
      inputs.forEach(
          input -> next.parts.named(input).ifPresent(part -> pass.recompute(part.readers)));
      settle(next, pass);
    }
    journal = state.hasRules() ? new Journal(transaction, resources.memoryLimit()) : null;
  }

  private Compiled compile(RuleBase base) {
    return new Compiled(base, transaction, new MemoryBudget(resources.memoryLimit()));
  }

  private Pass switchTo(Compiled next, Compiled old) {
    new DerivedRelations(transaction).fit(next);
    Pass pass = new Pass(transaction, next, resources);
    pass.recompute(next.changedSince(old));
    return pass;
  }

  private void rebuild(Compiled next) {
    DerivedRelations relations = new DerivedRelations(transaction);
    relations.fit(next);
    relations.clear(next);
    Pass pass = new Pass(transaction, next, resources);
    pass.recompute(next.strata);
    settle(next, pass, true);
  }

  private void settle(Compiled first, Pass firstPass) {
    settle(first, firstPass, false);
  }

  /**
   * Runs a pass, and further ones for as long as the schema asks for other instances of the rules.
   */
  private void settle(Compiled first, Pass firstPass, boolean schemaWasCleared) {
    Compiled current = first;
    Pass pass = firstPass;
    for (int round = 0; ; round++) {
      pass.run();
      Pass done = pass;
      current.base.checks().stream()
          .filter(check -> done.hasGrown(check.witness().predicate()))
          .forEach(toReport::add);
      boolean moved =
          (schemaWasCleared && round == 0)
              || current.base.schema().stream().anyMatch(atom -> done.hasChanged(atom.predicate()));
      Compiled next = moved ? compile(current.base) : current;
      if (next.fingerprint.equals(current.fingerprint)) {
        break;
      }
      if (round == MAX_ROUNDS) {
        throw new QuadlogException("the rules keep deriving new classes or properties");
      }
      pass = switchTo(next, current);
      current = next;
    }
    program = current;
    compiler.remember(current);
    boolean cut =
        current.parts.named(FoldChase.CUT).isPresent()
            && !new DerivedRelations(transaction).first(Atom.of(FoldChase.CUT), 1).isEmpty();
    RuleState settled =
        new RuleState(current.fingerprint, cut, current.base.predicates(), current.depths);
    if (!settled.equals(state)) {
      state = settled;
      state.save(transaction);
    }
  }
}
