package dev.quadlog.datalog.syntax;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** The arity of each predicate, on which all its uses must agree. */
final class Signatures {
  /** An arity, and where it was first seen. */
  private record Signature(int arity, String place, Origin origin) {
    String where() {
      return origin.isKnown() ? "at " + origin.place() : place;
    }
  }

  private static final int MAX_WARNINGS = 10;

  private final Clauses clauses;
  private final Map<PredicateName, Integer> elsewhere;
  private final Map<PredicateName, Signature> own = new HashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final Set<PredicateName> undefined = new HashSet<>();
  private final Map<PredicateName, Integer> borrowed = new HashMap<>();

  Signatures(Clauses clauses, Map<PredicateName, Integer> elsewhere) {
    this.clauses = clauses;
    this.elsewhere = elsewhere;
    own.put(Atom.TRIPLE, new Signature(3, "in every program", Origin.NONE));
    own.put(Atom.QUAD, new Signature(4, "in every program", Origin.NONE));
    clauses.rules.forEach(rule -> learn(rule.head(), rule));
    // A file has as many columns as its readers expect, or else as are mapped.
    Set<PredicateName> inputs = Bindings.inputPredicates(clauses);
    for (Rule rule : clauses.rules) {
      rule.all(Reference.class).stream()
          .map(Reference::atom)
          .filter(a -> inputs.contains(a.predicate()))
          .forEach(a -> learn(a, rule));
    }
    for (PredicateName input : inputs) {
      List<Annotation> mapped =
          clauses.annotations("mapping").stream().filter(m -> m.predicate().equals(input)).toList();
      if (!mapped.isEmpty()) {
        own.putIfAbsent(input, new Signature(mapped.size(), "", mapped.get(0).origin()));
      }
    }
  }

  private void learn(Atom atom, Rule rule) {
    own.computeIfAbsent(
        atom.predicate(), unused -> new Signature(atom.arity(), "", clauses.originOf(atom, rule)));
  }

  Map<PredicateName, Integer> own() {
    return own.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().arity()));
  }

  /** Those predicates from elsewhere that have been asked for. */
  Map<PredicateName, Integer> borrowed() {
    return borrowed;
  }

  List<String> warnings() {
    return warnings;
  }

  void check() {
    for (Rule rule : clauses.rules) {
      check(rule.head(), rule);
      rule.all(Reference.class).forEach(reference -> check(reference.atom(), rule));
    }
  }

  private void check(Atom atom, Rule rule) {
    Origin origin = clauses.originOf(atom, rule);
    PredicateName name = atom.predicate();
    if (!own.containsKey(name)
        && !elsewhere.containsKey(name)
        && !Views.ARITIES.containsKey(name)) {
      // Generated programs read such predicates on purpose.
      if (warnings.size() < MAX_WARNINGS) {
        warnings.add(
            "%s: no rule, fact or @bind defines %s, so it is empty%s"
                .formatted(origin.place(), name, suggestion(name)));
      }
      undefined.add(name);
      learn(atom, rule);
    }
    Signature signature = signature(name, origin);
    if (atom.arity() != signature.arity() && !Views.isTripleInGraph(atom)) {
      throw origin.error(
          "%s has %s here, but %s %s"
              .formatted(
                  atom.predicate(),
                  atom.arity() + (atom.arity() == 1 ? " argument" : " arguments"),
                  signature.arity(),
                  signature.where()));
    }
  }

  boolean isDefined(PredicateName predicate) {
    return (own.containsKey(predicate) && !undefined.contains(predicate))
        || elsewhere.containsKey(predicate);
  }

  int arity(Annotation annotation) {
    return signature(annotation.predicate(), annotation.origin()).arity();
  }

  private Signature signature(PredicateName predicate, Origin use) {
    Integer stored = elsewhere.get(predicate);
    if (stored != null) {
      borrowed.put(predicate, stored);
      return new Signature(stored, "in the stored rules", Origin.NONE);
    }
    Signature signature = own.get(predicate);
    Integer view = Views.ARITIES.get(predicate);
    if (signature == null && view == null) {
      throw use.error(
          Bindings.inputPredicates(clauses).contains(predicate)
              ? "no rule reads " + predicate + ", so give each of its columns a @mapping"
              : "no rule, fact or @bind defines "
                  + predicate
                  + (clauses.annotations("bind").stream()
                          .anyMatch(b -> b.predicate().equals(predicate))
                      ? "; an output is read from its file only if it is an @input too"
                      : suggestion(predicate)));
    }
    return signature != null
        ? signature
        : new Signature(requireNonNull(view), "in every program", Origin.NONE);
  }

  private String suggestion(PredicateName wrong) {
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    ToIntFunction<PredicateName> edits =
        name ->
            distance.apply(
                name.text().toLowerCase(Locale.ROOT), wrong.text().toLowerCase(Locale.ROOT));
    return Stream.of(own.keySet(), elsewhere.keySet(), Views.ARITIES.keySet())
        .flatMap(Set::stream)
        .filter(
            name ->
                !(name instanceof MadeUp)
                    && !undefined.contains(name)
                    && edits.applyAsInt(name) <= Math.min(3, (wrong.text().length() + 1) / 2))
        .min(Comparator.comparingInt(edits).thenComparing(Comparator.naturalOrder()))
        .map(name -> "; did you mean " + name + "?")
        .orElse("");
  }
}
