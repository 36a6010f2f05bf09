package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** A rule's body in the making, with the terms that tell its solutions apart. */
final class Body {
  private final ProgramBuilder program;
  private final List<Literal> literals = new ArrayList<>();
  private final Set<Expression> provenance = new LinkedHashSet<>();

  private int atoms;

  Body(ProgramBuilder program) {
    this.program = program;
  }

  List<Literal> literals() {
    return literals;
  }

  List<Expression> provenance() {
    return List.copyOf(provenance);
  }

  Body copy() {
    Body copy = new Body(program);
    copy.literals.addAll(literals);
    copy.provenance.addAll(provenance);
    return copy;
  }

  /** Adds a literal that does not multiply solutions. */
  Body and(Literal literal) {
    literals.add(literal);
    return this;
  }

  /** A term with the value of an expression. If that is an error, the body fails. */
  Term hold(Expression value, String name) {
    if (value instanceof Term term) {
      return term;
    }
    Variable holder = program.fresh(name);
    and(new Equality(holder, value));
    return holder;
  }

  Term hold(Expression value) {
    return hold(value, "Value");
  }

  /** Adds an atom of a set. */
  Body match(Atom atom) {
    SizeLimits.check(++atoms, SizeLimits.MAX_PATTERNS, "triple patterns in one group");
    atom.variables().forEach(provenance::add);
    return and(atom);
  }

  Body read(Solutions solutions) {
    return read(solutions, variable -> variable);
  }

  Body read(Solutions solutions, Function<Variable, Term> arguments) {
    if (!solutions.hasIds()) {
      return match(solutions.atom(arguments, Constant.UNBOUND));
    }
    Variable id = program.fresh("Id");
    provenance.add(id);
    return and(solutions.atom(arguments, id));
  }

  /** Gives some variables the values that they have in any of the solutions. */
  Body guard(Solutions solutions, Collection<Variable> variables) {
    provenance.addAll(variables);
    return and(project(solutions, variables));
  }

  /** Holds if no solution has the values that these variables have here. */
  Body lacks(Solutions solutions, Collection<Variable> variables) {
    return and(new Negation(project(solutions, variables)));
  }

  /** As {@link #lacks}, with the provenance of a match whose id or one output is unbound. */
  Body unmatched(Solutions solutions, Collection<Variable> variables) {
    if (!solutions.hasIds()) {
      provenance.addAll(variables);
    }
    provenance.add(Constant.UNBOUND);
    return lacks(solutions, variables);
  }

  /** Binds the active graph, for a rule that reads nothing of it. */
  Body within(Scope scope) {
    return scope.graph() instanceof Variable graph ? match(scope.graphs().name(graph)) : this;
  }

  private Atom project(Solutions solutions, Collection<Variable> variables) {
    return solutions.atom(v -> variables.contains(v) ? v : program.wildcard(), program.wildcard());
  }
}
