package dev.quadlog.sparql.translate;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Collects the rules of one translation, and names their predicates and variables. */
final class ProgramBuilder {
  private final List<Rule> rules = new ArrayList<>();
  private final Map<PredicateName, Modifiers> modifiers = new HashMap<>();
  private final Map<Var, Variable> queryVariables = new HashMap<>();
  private final Set<Variable> visible = new HashSet<>();
  private final Names variables = new Names(List.of());
  private final Variable id = variables.variable("Id");
  private final List<Solutions> predicates = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private int functions;
  private int depth;
  private final Map<String, Node> parameters;

  /** The {@code parameters} are the values of some of the query's variables, by name. */
  ProgramBuilder(Map<String, Node> parameters) {
    this.parameters = parameters;
  }

  Map<String, Node> parameters() {
    return parameters;
  }

  Variable variable(Var written) {
    return queryVariables.computeIfAbsent(
        written,
        unused -> {
          if (!Var.isNamedVar(written)) {
            return fresh(written.isBlankNodeVar() ? "Blank" : "Aggregate");
          }
          String name = written.getVarName().replaceAll("[^A-Za-z0-9_]", "_");
          boolean letter = Character.isLetter(name.charAt(0));
          Variable variable =
              fresh(
                  letter ? Character.toUpperCase(name.charAt(0)) + name.substring(1) : "V" + name);
          visible.add(variable);
          return variable;
        });
  }

  /** Whether {@code *} stands for the variable, as it does not for a blank node. */
  boolean isVisible(Variable variable) {
    return visible.contains(variable);
  }

  /** Any node, a triple term too, as an expression. A parameter gives its value. */
  Expression value(Node node) {
    if (node.isVariable() && parameters.containsKey(node.getName())) {
      return value(parameters.get(node.getName()));
    }
    return node.isTripleTerm()
        ? new Call("tripleterm", parts(node.getTriple()).stream().map(this::value).toList())
        : term(node);
  }

  static List<Node> parts(Triple triple) {
    return List.of(triple.getSubject(), triple.getPredicate(), triple.getObject());
  }

  /** Translates a part that lies one level deeper. */
  <T> T nested(Supplier<T> translation) {
    SizeLimits.check(++depth, SizeLimits.MAX_DEPTH, "levels of operators");
    T result = translation.get();
    depth--;
    return result;
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  /** Any node but a triple term. */
  Term term(Node node) {
    return node.isVariable() ? variable(Var.alloc(node)) : new Constant(node);
  }

  Variable fresh(String wish) {
    return variables.variable(wish);
  }

  Variable wildcard() {
    return fresh("_any");
  }

  /** A new predicate, still without rules. */
  Solutions declare(
      String role, Collection<Variable> columns, Collection<Variable> certain, boolean bag) {
    Set<Variable> kept = new HashSet<>(certain);
    kept.retainAll(Set.copyOf(columns));
    Solutions solutions =
        new Solutions(
            PredicateName.written(role + (predicates.size() + 1)),
            new LinkedHashSet<>(columns),
            kept,
            bag);
    predicates.add(solutions);
    SizeLimits.check(predicates.size(), SizeLimits.MAX_PREDICATES, "operators");
    return solutions;
  }

  Body body() {
    return new Body(this);
  }

  /** A name that no other Skolem function has. */
  FunctionName skolem() {
    return new FunctionName.PlainSkolem("f" + ++functions);
  }

  /** Adds a rule whose head has the terms that {@code arguments} gives for the variables. */
  Solutions add(Solutions head, Function<Variable, Term> arguments, Body body) {
    return add(head, arguments, body, head.hasIds() ? skolem() : null);
  }

  Solutions add(
      Solutions head,
      Function<Variable, Term> arguments,
      Body body,
      @Nullable FunctionName skolem) {
    Rule rule = new Rule(head.atom(arguments, id), body.literals());
    rules.add(
        head.hasIds()
            ? rule.with(new Equality(id, new Call(requireNonNull(skolem), body.provenance())))
            : rule);
    return head;
  }

  Solutions add(Solutions head, Body body) {
    return add(head, variable -> variable, body);
  }

  void modify(Solutions solutions, Modifiers changes) {
    modifiers.put(solutions.predicate(), changes);
  }

  Translation build(List<Output> outputs, Map<String, String> prefixes) {
    // The rule language warns of a predicate without rules.
    Set<PredicateName> defined = rules.stream().map(Rule::predicate).collect(Collectors.toSet());
    predicates.stream()
        .filter(solutions -> !defined.contains(solutions.predicate()))
        .forEach(
            empty -> add(empty, v -> Constant.UNBOUND, body().and(new Condition(Constant.FALSE))));
    Map<PredicateName, Definition> definitions = Program.define(rules);
    definitions.replaceAll(
        (name, old) -> old.withModifiers(modifiers.getOrDefault(name, Modifiers.NONE)));
    return new Translation(new Program(definitions, outputs, prefixes), List.copyOf(warnings));
  }

  static QuadlogException unsupported(String construct) {
    return new QuadlogException(construct + " is not supported");
  }
}
