package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Gives a predicate of its own to each part of a body whose inner variables nothing else needs. It
 * is then reduced to a set before it meets the rest, as in Yannakakis' algorithm.
 *
 * <pre>
 * q(X, Y) :- a(X, Y), b(Y, Z), c(Z, _).   =>   q(X, Y) :- a(X, Y), some(Y).
 *                                              some(Y) :- b(Y, Z), c(Z, _).
 * </pre>
 */
final class IsolateExistentials {
  private final Names names;
  private final List<Rule> added = new ArrayList<>();

  private IsolateExistentials(Program program) {
    names = program.names();
  }

  static Program apply(Program program) {
    IsolateExistentials pass = new IsolateExistentials(program);
    Dependencies dependencies = new Dependencies(program);
    return program
        .mapRules(
            rule ->
                program.definition(rule.predicate()).counts(rule)
                        || dependencies.isRecursive(rule.predicate())
                    ? rule
                    : pass.isolate(rule))
        .with(Program.define(pass.added));
  }

  private Rule isolate(Rule rule) {
    int atoms = rule.all(Atom.class).size();
    if (atoms < 3) {
      return rule;
    }
    Set<Variable> head = rule.head().variables().collect(Collectors.toSet());
    List<Set<Variable>> borders = new ArrayList<>(List.of(head));
    Safety.shared(rule).forEach(variable -> borders.add(Set.of(variable)));
    for (Set<Variable> border : borders) {
      for (List<Literal> part : Components.of(rule.body(), v -> !border.contains(v))) {
        Set<Variable> variables = Components.variables(part);
        List<Variable> columns = variables.stream().filter(border::contains).toList();
        Rule inner = new Rule(Atom.of(Atom.GOAL, columns), part);
        int size = inner.all(Atom.class).size();
        if (size > 1
            && size < atoms
            && variables.stream().filter(head::contains).allMatch(border::contains)
            && Safety.unsafeVariable(inner).isEmpty()) {
          Atom atom = Atom.of(names.predicate(Role.SOME), columns);
          added.add(isolate(new Rule(atom, part)));
          List<Literal> rest = rule.body().stream().filter(l -> !part.contains(l)).toList();
          return isolate(new Rule(rule.head(), rest).with(atom));
        }
      }
    }
    return rule;
  }
}
