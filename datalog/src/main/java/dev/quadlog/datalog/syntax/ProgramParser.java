package dev.quadlog.datalog.syntax;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a program, and checks that its rules and annotations agree on the predicates. */
public final class ProgramParser {
  private static final Pattern ANNOTATION = Pattern.compile("@(\\w+)");
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "\\s*(\\w+)\\s*(?:\\(\\s*(-?\\d{1,18}(?:\\s*,\\s*-?\\d{1,18})*)\\s*\\))?\\s*");

  /** An {@code @output} with its column names, or an {@code @post} with its directive. */
  private record Annotation(int place, String predicate, @Nullable List<String> arguments) {}

  private final Input input;
  private final TermParser terms;
  private final RuleParser ruleParser;
  private final List<Rule> rules = new ArrayList<>();
  private final Map<String, Annotation> outputs = new LinkedHashMap<>();
  private final List<Annotation> posts = new ArrayList<>();
  private final Map<String, Integer> arities = new HashMap<>(Map.of(Atom.TRIPLE, 3, Atom.QUAD, 4));

  private ProgramParser(SourceText source) {
    input = new Input(source);
    terms = new TermParser(input, source.base());
    ruleParser = new RuleParser(input, terms);
  }

  public static Program parse(SourceText source) {
    return new ProgramParser(source).program();
  }

  private Program program() {
    while (!input.atEnd()) {
      MatchResult annotation = input.accept(ANNOTATION);
      if (annotation == null) {
        rules.addAll(ruleParser.rules());
      } else {
        annotation(annotation.group(1), annotation.start());
        input.expect(".");
      }
    }
    checkPredicates();
    Map<String, Definition> definitions = Program.define(rules);
    for (Annotation post : posts) {
      Definition definition = definitions.get(post.predicate());
      if (definition == null || post.predicate().equals(Atom.TRIPLE)) {
        throw input.errorAt(post.place(), "@post needs a predicate of the program's own");
      }
      definitions.put(
          post.predicate(), definition.withModifiers(modify(definition.modifiers(), post)));
    }
    return new Program(
        definitions, outputs.values().stream().map(this::output).toList(), terms.prefixes());
  }

  private void annotation(String name, int place) {
    if (name.equals("prefix")) {
      terms.declarePrefix();
      return;
    }
    if (!name.equals("output") && !name.equals("post")) {
      throw input.errorAt(place, "the annotation @" + name + " is not supported");
    }
    input.expect("(");
    String predicate = terms.string();
    if (name.equals("post")) {
      input.expect(",");
      posts.add(new Annotation(place, predicate, List.of(terms.string())));
    } else {
      List<String> columns = null;
      if (input.accept(",")) {
        input.expect("[");
        columns = input.list(terms::string, "]");
      }
      outputs.put(predicate, new Annotation(place, predicate, columns));
    }
    input.expect(")");
  }

  private void checkPredicates() {
    for (Rule rule : rules) {
      Atom head = rule.head();
      if (head.isStored() && !(head.predicate().equals(Atom.TRIPLE) && head.arity() == 3)) {
        throw input.errorAt(
            ruleParser.placeOf(head), "rules can derive triples of the default graph only");
      }
      arities.putIfAbsent(head.predicate(), head.arity());
      checkArity(head);
    }
    Views.ARITIES.forEach(arities::putIfAbsent);
    for (Rule rule : rules) {
      rule.all(Reference.class).forEach(reference -> checkArity(reference.atom()));
    }
  }

  private void checkArity(Atom atom) {
    int place = ruleParser.placeOf(atom);
    int arity = arity(atom.predicate(), place);
    if (atom.arity() != arity && !Views.isTripleInGraph(atom)) {
      throw input.errorAt(
          place, "%s has %s arguments, not %s".formatted(atom.predicate(), arity, atom.arity()));
    }
  }

  private int arity(String predicate, int place) {
    Integer arity = arities.get(predicate);
    if (arity == null) {
      throw input.errorAt(place, "no rule or fact defines " + predicate);
    }
    return arity;
  }

  private Output output(Annotation output) {
    int arity = arity(output.predicate(), output.place());
    List<String> columns = output.arguments() == null ? Output.numbered(arity) : output.arguments();
    if (columns.size() > arity || Set.copyOf(columns).size() < columns.size()) {
      throw input.errorAt(output.place(), "expected at most " + arity + " different column names");
    }
    return new Output(output.predicate(), columns);
  }

  private Modifiers modify(Modifiers old, Annotation post) {
    String text = requireNonNull(post.arguments()).get(0);
    Matcher directive = DIRECTIVE.matcher(text);
    String name = directive.matches() ? directive.group(1) : "";
    List<Long> numbers =
        name.isEmpty() || directive.group(2) == null
            ? List.of()
            : Stream.of(directive.group(2).split("\\s*,\\s*", -1)).map(Long::valueOf).toList();
    int arity = arity(post.predicate(), post.place());
    boolean columns = numbers.stream().allMatch(n -> n != 0 && Math.abs(n) <= arity);
    boolean count = numbers.size() == 1 && numbers.get(0) >= 0;
    if (name.equals("orderby") && columns) {
      List<Modifiers.SortKey> order =
          numbers.stream().map(n -> new Modifiers.SortKey((int) Math.abs(n) - 1, n < 0)).toList();
      return new Modifiers(order, old.unique(), old.partition(), old.offset(), old.limit());
    }
    List<Integer> listed = numbers.stream().map(n -> (int) Math.abs(n) - 1).toList();
    if (name.equals("unique") && columns) {
      return new Modifiers(old.order(), listed, old.partition(), old.offset(), old.limit());
    }
    if (name.equals("partition") && columns) {
      return new Modifiers(old.order(), old.unique(), listed, old.offset(), old.limit());
    }
    if (name.equals("offset") && count) {
      return new Modifiers(old.order(), old.unique(), old.partition(), numbers.get(0), old.limit());
    }
    if (name.equals("limit") && count) {
      return new Modifiers(
          old.order(), old.unique(), old.partition(), old.offset(), numbers.get(0));
    }
    throw input.errorAt(
        post.place(),
        "@post \"%s\" is not supported; use orderby, unique or partition with columns 1 to %s, offset or limit"
            .formatted(text, arity));
  }
}
