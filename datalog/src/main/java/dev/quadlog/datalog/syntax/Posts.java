package dev.quadlog.datalog.syntax;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes sense of {@code @post}. */
final class Posts {
  private static final String NUMBERS = "-?\\d{1,18}(?:\\s*,\\s*-?\\d{1,18})*";
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "\\s*(\\w+)\\s*(?:\\(\\s*(%s)?\\s*(?:,\\s*[<\\[]\\s*(%1$s)\\s*[>\\]]\\s*)?\\))?\\s*"
              .formatted(NUMBERS));

  /** The directives that keep some rows of an output, with the role of the predicate for those. */
  private static final Map<String, Role> FILTERS =
      Map.of(
          "certain",
          Role.CERTAIN,
          "min",
          Role.MIN,
          "max",
          Role.MAX,
          "argmin",
          Role.ARGMIN,
          "argmax",
          Role.ARGMAX);

  private final Names names;
  private final List<Rule> added = new ArrayList<>();
  private final Map<PredicateName, Modifiers> modifiers = new HashMap<>();

  /** For a predicate whose output has directives of its own: the predicate with their effect. */
  private final Map<PredicateName, PredicateName> filtered = new HashMap<>();

  private Posts(Program program) {
    names = program.names();
  }

  /** A directive, with its numbers and those in angle brackets. */
  private record Directive(
      String name, List<Long> numbers, List<Long> groups, Annotation post, int arity) {
    boolean filters() {
      return FILTERS.containsKey(name);
    }

    List<Integer> columns(List<Long> positions) {
      if (positions.stream().anyMatch(n -> n == 0 || Math.abs(n) > arity)) {
        throw post.origin().error("%s has the columns 1 to %s".formatted(post.predicate(), arity));
      }
      return positions.stream().map(n -> (int) Math.abs(n) - 1).toList();
    }

    long count() {
      if (numbers.size() != 1 || numbers.get(0) < 0) {
        throw post.origin().error(name + " takes one number that is not negative");
      }
      return numbers.get(0);
    }

    List<Modifiers.SortKey> order(boolean reversed) {
      List<Integer> columns = columns(numbers);
      return IntStream.range(0, columns.size())
          .mapToObj(i -> new Modifiers.SortKey(columns.get(i), (numbers.get(i) < 0) != reversed))
          .toList();
    }
  }

  static Program apply(Program program, List<Annotation> annotations, Signatures signatures) {
    Posts posts = new Posts(program);
    List<Directive> directives = new ArrayList<>();
    for (Annotation post : annotations) {
      int arity = signatures.arity(post);
      if (!program.definitions().containsKey(post.predicate())
          || post.predicate().equals(Atom.TRIPLE)
          || post.predicate().equals(Atom.QUAD)) {
        throw post.origin().error("@post needs a predicate of the program's own");
      }
      directives.add(read(post, arity));
    }
    directives.stream().filter(Directive::filters).forEach(posts::filter);
    posts.shieldRecursions(program, directives);
    directives.stream().filter(directive -> !directive.filters()).forEach(posts::modify);
    Program result = program.plus(posts.added);
    Map<PredicateName, Definition> modified = new HashMap<>();
    posts.modifiers.forEach(
        (name, changes) -> modified.put(name, result.definition(name).withModifiers(changes)));
    return result
        .with(modified)
        .withOutputs(
            program.outputs().stream().map(o -> o.from(posts.latest(o.predicate()))).toList());
  }

  private static Directive read(Annotation post, int arity) {
    Matcher text = DIRECTIVE.matcher(post.argument(1));
    Function<@Nullable String, List<Long>> numbers =
        list ->
            list == null
                ? List.of()
                : Stream.of(list.split("\\s*,\\s*", -1)).map(Long::valueOf).toList();
    return text.matches()
        ? new Directive(
            text.group(1).toLowerCase(Locale.ROOT),
            numbers.apply(text.group(2)),
            numbers.apply(text.group(3)),
            post,
            arity)
        : new Directive("", List.of(), List.of(), post, arity);
  }

  /** A recursion needs all its rows, so its directives are for the output alone. */
  private void shieldRecursions(Program program, List<Directive> directives) {
    if (directives.isEmpty()) {
      return;
    }
    // Whether triples close a cycle depends on their properties, which is judged later.
    Dependencies certain =
        Dependencies.ofAll(program.with(Map.of(Atom.TRIPLE, Definition.of(List.of()))));
    Dependencies possible = Dependencies.ofAll(program);
    for (Directive directive : directives) {
      PredicateName predicate = directive.post().predicate();
      boolean sortsOnly =
          directives.stream()
              .allMatch(d -> d.name().equals("orderby") || !d.post().predicate().equals(predicate));
      if (!filtered.containsKey(predicate)
          && (sortsOnly ? possible : certain).isRecursive(predicate)) {
        Atom all = Atom.of(predicate, Variable.columns(directive.arity()));
        filtered.put(predicate, names.predicate(Role.SHOWN, predicate));
        added.add(Rule.of(all.named(latest(predicate)), all));
      }
    }
  }

  private PredicateName latest(PredicateName predicate) {
    return filtered.getOrDefault(predicate, predicate);
  }

  private void filter(Directive directive) {
    PredicateName predicate = directive.post().predicate();
    Atom all = Atom.of(latest(predicate), Variable.columns(directive.arity()));
    PredicateName kept = names.predicate(requireNonNull(FILTERS.get(directive.name())), predicate);
    if (directive.name().equals("certain")) {
      added.add(Script.certain(all, kept));
      filtered.put(predicate, kept);
      return;
    }
    List<Integer> key =
        new ArrayList<>(
            directive.name().startsWith("arg")
                ? directive.columns(directive.groups())
                : all.columns(term -> true));
    key.removeAll(directive.columns(directive.numbers()));
    modifiers.put(
        kept,
        new Modifiers(
            directive.order(directive.name().endsWith("max")),
            key,
            List.of(),
            0,
            key.isEmpty() ? 1 : Modifiers.NO_LIMIT));
    added.add(Rule.of(all.named(kept), all));
    // The other directives need a predicate without these modifiers.
    filtered.put(predicate, names.predicate(Role.SHOWN, kept));
    added.add(Rule.of(all.named(latest(predicate)), all.named(kept)));
  }

  private void modify(Directive directive) {
    PredicateName predicate = latest(directive.post().predicate());
    Modifiers old = modifiers.getOrDefault(predicate, Modifiers.NONE);
    String name = directive.name();
    if (!name.matches("orderby|unique|partition|offset|limit") || !directive.groups().isEmpty()) {
      throw directive
          .post()
          .origin()
          .error(
              "@post \"%s\" is not supported; use orderby, unique, partition, offset, limit, certain, min, max, argmin or argmax"
                  .formatted(directive.post().argument(1)));
    }
    modifiers.put(
        predicate,
        new Modifiers(
            name.equals("orderby") ? directive.order(false) : old.order(),
            name.equals("unique") ? directive.columns(directive.numbers()) : old.unique(),
            name.equals("partition") ? directive.columns(directive.numbers()) : old.partition(),
            name.equals("offset") ? directive.count() : old.offset(),
            name.equals("limit") ? directive.count() : old.limit()));
  }
}
