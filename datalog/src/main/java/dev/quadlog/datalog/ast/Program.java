package dev.quadlog.datalog.ast;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Definitions by predicate, in the order of their first rules, and what to answer.
 *
 * @param prefixes IRIs by prefix, which only printing uses
 */
public record Program(
    Map<PredicateName, Definition> definitions,
    List<Output> outputs,
    Map<String, String> prefixes) {
  private static final Definition EMPTY = Definition.of(List.of());

  public Program {
    definitions = Collections.unmodifiableMap(new LinkedHashMap<>(definitions));
    outputs = List.copyOf(outputs);
    prefixes = Collections.unmodifiableMap(new TreeMap<>(prefixes));
  }

  /** Sorts rules into definitions of sets. The map may be changed. */
  public static Map<PredicateName, Definition> define(Collection<Rule> rules) {
    return rules.stream()
        .collect(
            Collectors.groupingBy(
                Rule::predicate,
                LinkedHashMap::new,
                Collectors.collectingAndThen(Collectors.toList(), Definition::of)));
  }

  /** A predicate that the program does not define has no rules. */
  public Definition definition(PredicateName predicate) {
    return definitions.getOrDefault(predicate, EMPTY);
  }

  public Stream<Rule> rules() {
    return definitions.values().stream().flatMap(definition -> definition.rules().stream());
  }

  public Stream<Reference> references() {
    return rules().flatMap(rule -> rule.all(Reference.class).stream());
  }

  /** How many literals and outputs read each predicate. */
  public Map<PredicateName, Long> uses() {
    return Stream.concat(
            references().map(reference -> reference.atom().predicate()),
            outputs.stream().map(Output::predicate))
        .collect(Collectors.groupingBy(predicate -> predicate, Collectors.counting()));
  }

  /** What a message calls a predicate: a part of the triples by its class or property. */
  public String label(PredicateName predicate) {
    PredicateName original = predicate.original();
    return original instanceof PredicateName.Slice slice
        ? slice.shape().label(prefixes)
        : original.text();
  }

  /** With these rules added to their definitions. */
  public Program plus(Collection<Rule> rules) {
    Map<PredicateName, Definition> changes = define(rules);
    changes.replaceAll(
        (name, added) ->
            definition(name)
                .withRules(
                    Stream.concat(definition(name).rules().stream(), added.rules().stream())
                        .toList()));
    return with(changes);
  }

  public Program withOutputs(List<Output> others) {
    return new Program(definitions, others, prefixes);
  }

  /** With other names for the predicates, no two of which may get the same. */
  public Program renamePredicates(UnaryOperator<PredicateName> names) {
    Map<PredicateName, Definition> renamed = new LinkedHashMap<>();
    mapRules(rule -> rule.renamePredicates(names))
        .definitions
        .forEach((name, definition) -> renamed.put(names.apply(name), definition));
    return new Program(
        renamed, outputs.stream().map(o -> o.from(names.apply(o.predicate()))).toList(), prefixes);
  }

  /** For new predicates. */
  public Names names() {
    Set<PredicateName> used = new HashSet<>(definitions.keySet());
    used.addAll(uses().keySet());
    used.addAll(List.of(Atom.TRIPLE, Atom.QUAD));
    return Names.beside(used);
  }

  /** With these definitions added, or in the place of those of the same name. */
  public Program with(Map<PredicateName, Definition> changes) {
    Map<PredicateName, Definition> all = new LinkedHashMap<>(definitions);
    all.putAll(changes);
    return new Program(all, outputs, prefixes);
  }

  /** With any number of rules in the place of each. */
  public Program flatMapRules(Function<Rule, List<Rule>> mapping) {
    Map<PredicateName, Definition> all = new LinkedHashMap<>(definitions);
    all.replaceAll(
        (unused, old) ->
            old.withRules(old.rules().stream().flatMap(r -> mapping.apply(r).stream()).toList()));
    return new Program(all, outputs, prefixes);
  }

  public Program mapRules(UnaryOperator<Rule> mapping) {
    return flatMapRules(rule -> List.of(mapping.apply(rule)));
  }
}
