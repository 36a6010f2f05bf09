package dev.quadlog.datalog.lower;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Views;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds the rules of the views. One whose name the program has taken gets another. */
final class ExpandViews {
  private ExpandViews() {}

  static Program apply(Program program) {
    Names free = Names.beside(program.definitions().keySet());
    Map<PredicateName, PredicateName> names = new HashMap<>();
    Views.RULES.forEach(
        rule ->
            names.computeIfAbsent(
                rule.predicate(),
                view -> program.definitions().containsKey(view) ? free.copy(view) : view));
    List<Rule> views = new ArrayList<>();
    for (Rule rule : Views.RULES) {
      Rule renamed = rule.mapReferences(reference -> rename(reference, names));
      views.add(new Rule(rename(rule.head(), names).atom(), renamed.body()));
    }
    Map<PredicateName, PredicateName> inGraph =
        Map.of(Atom.TRIPLE, names.get(Views.TRIPLE_IN_GRAPH));
    return withDerivedQuads(
        program
            .mapRules(
                rule ->
                    rule.mapReferences(
                        r -> Views.isTripleInGraph(r.atom()) ? rename(r, inGraph) : r))
            .with(Program.define(views)));
  }

  /** If rules derive quads, all readers get a predicate that has those and the stored ones. */
  private static Program withDerivedQuads(Program program) {
    if (!program.definitions().containsKey(Atom.QUAD)) {
      return program;
    }
    Atom all = Atom.of(program.names().predicate(Role.ALL, Atom.QUAD), Variable.columns(4));
    return program
        .renamePredicates(name -> name.equals(Atom.QUAD) ? all.predicate() : name)
        .plus(List.of(Rule.of(all, all.named(Atom.QUAD))));
  }

  private static Reference rename(Reference reference, Map<PredicateName, PredicateName> names) {
    Atom atom = reference.atom();
    return reference.redirect(
        names.getOrDefault(atom.predicate(), atom.predicate()), atom.columns(term -> true));
  }
}
