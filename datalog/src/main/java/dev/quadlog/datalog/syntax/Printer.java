package dev.quadlog.datalog.syntax;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.apache.jena.graph.Triple;

/** Writes programs and their parts. Control characters in terms are escaped. */
public final class Printer {
  private static final int WIDTH = 100;
  private static final Pattern STRING_ESCAPES = Pattern.compile("[\\p{Cc}\"\\\\]");
  private static final Pattern IRI_ESCAPES = Pattern.compile("[\\p{Cc} <>\"{}|^`\\\\]");

  private final Map<String, String> prefixes;
  private final Set<String> usedPrefixes = new TreeSet<>();
  private Set<Variable> singletons = Set.of();

  public Printer(Map<String, String> prefixes) {
    this.prefixes = prefixes;
  }

  public static String print(Program program) {
    Printer printer = new Printer(program.prefixes());
    StringBuilder text = new StringBuilder();
    program.definitions().forEach((name, definition) -> printer.append(text, name, definition));
    for (Output output : program.outputs()) {
      String names = join(output.columns(), Printer::quote);
      boolean plain =
          program.definition(output.predicate()).rules().stream()
              .allMatch(rule -> output.columns().equals(Output.numbered(rule.head().arity())));
      text.append(
          "@output(%s%s).\n"
              .formatted(quote(output.predicate().text()), plain ? "" : ", [" + names + "]"));
    }
    StringBuilder header = new StringBuilder();
    for (String prefix : printer.usedPrefixes) {
      String iri = bracket(requireNonNull(program.prefixes().get(prefix)));
      header.append("@prefix ").append(prefix).append(": ").append(iri).append(" .\n");
    }
    return header + (header.isEmpty() ? "" : "\n") + text;
  }

  private void append(StringBuilder text, PredicateName predicate, Definition definition) {
    if (definition.bag()) {
      text.append("% ").append(predicate).append(" keeps duplicates\n");
    }
    definition.rules().forEach(rule -> text.append(rule(rule)).append('\n'));
    for (String directive : directives(definition.modifiers())) {
      text.append("@post(%s, %s).\n".formatted(quote(predicate.text()), quote(directive)));
    }
  }

  private static List<String> directives(Modifiers modifiers) {
    List<String> directives = new ArrayList<>();
    if (!modifiers.order().isEmpty()) {
      String keys = join(modifiers.order(), k -> (k.descending() ? "-" : "") + (k.column() + 1));
      directives.add("orderby(" + keys + ")");
    }
    if (!modifiers.unique().isEmpty()) {
      directives.add("unique(" + join(modifiers.unique(), c -> Integer.toString(c + 1)) + ")");
    }
    if (!modifiers.partition().isEmpty()) {
      directives.add(
          "partition(" + join(modifiers.partition(), c -> Integer.toString(c + 1)) + ")");
    }
    if (modifiers.offset() > 0) {
      directives.add("offset(" + modifiers.offset() + ")");
    }
    if (modifiers.limit() != Modifiers.NO_LIMIT) {
      directives.add("limit(" + modifiers.limit() + ")");
    }
    return directives;
  }

  public String rule(Rule rule) {
    singletons = rule.singletons();
    String head = literal(rule.head());
    List<String> body = rule.body().stream().map(this::literal).toList();
    singletons = Set.of();
    String line = head + (body.isEmpty() ? "" : " :- ") + String.join(", ", body) + ".";
    return line.length() <= WIDTH || body.isEmpty()
        ? line
        : head + " :-\n    " + String.join(",\n    ", body) + ".";
  }

  /** An atom, with a class or a property in the place of {@code triple} where it can be. */
  public String fact(Atom atom) {
    if (!atom.predicate().equals(Atom.TRIPLE)
        || atom.arity() != 3
        || !(atom.argument(1) instanceof Constant property && property.node().isURI())) {
      return literal(atom);
    }
    boolean typed =
        property.equals(Constant.TYPE)
            && atom.argument(2) instanceof Constant c
            && c.node().isURI();
    return applied(
        expression(atom.argument(typed ? 2 : 1)),
        atom.arguments(typed ? List.of(0) : List.of(0, 2)));
  }

  private String applied(String name, List<? extends Expression> arguments) {
    return name + "(" + join(arguments, this::expression) + ")";
  }

  public String literal(Literal literal) {
    if (literal instanceof Atom atom) {
      return applied(atom.predicate().text(), atom.arguments());
    }
    if (literal instanceof Negation negation) {
      return "not " + literal(negation.atom());
    }
    if (literal instanceof OuterJoin join) {
      return "optional %s(%s -> %s)"
          .formatted(
              join.atom().predicate(),
              join(join.inputs(), this::expression),
              join(join.outputs(), this::expression));
    }
    if (literal instanceof Equality equality) {
      return expression(equality.target()) + " = " + expression(equality.value());
    }
    if (literal instanceof Aggregation fold) {
      return "%s = %s(%s%s%s)"
          .formatted(
              expression(fold.result()),
              fold.kind().name().toLowerCase(Locale.ROOT),
              fold.distinct() ? "distinct " : "",
              fold.argument().equals(Constant.TRUE) && fold.kind() == Aggregation.Kind.COUNT
                  ? (fold.distinct() ? "true" : "")
                  : expression(fold.argument()),
              fold.contributors().isEmpty()
                  ? (fold.separator().equals(" ") ? "" : ", " + quote(fold.separator()))
                  : ", <" + join(fold.contributors(), this::expression) + ">");
    }
    return expression(((Condition) literal).expression());
  }

  public String expression(Expression expression) {
    if (expression instanceof Variable variable) {
      boolean anonymous =
          (variable.written().equals("_") && singletons.isEmpty())
              || (variable.name().startsWith("_") && singletons.contains(variable));
      return anonymous ? "_" : variable.name().replace('.', '_');
    }
    if (expression instanceof Constant constant) {
      return constant(constant);
    }
    Call call = (Call) expression;
    String function = call.function();
    if (call.is(Call.LIST)) {
      return "[" + join(call.arguments(), this::expression) + "]";
    }
    if (isOperator(call)) {
      return call.arguments().size() == 1
          ? function + (call.is("!") ? operand(call.argument(0)) : bracketed(call.argument(0)))
          : call.arguments().stream().map(this::operand).collect(joining(" " + function + " "));
    }
    String name = function.contains(":") ? iri(function) : function;
    return applied(name, call.arguments());
  }

  private String operand(Expression operand) {
    return operand instanceof Call call && isOperator(call) && !call.is("!")
        ? bracketed(operand)
        : expression(operand);
  }

  private String bracketed(Expression expression) {
    return "(" + expression(expression) + ")";
  }

  private static boolean isOperator(Call call) {
    return !call.isSkolem()
        && !call.is(Call.LIST)
        && !Character.isLetter(call.function().charAt(0));
  }

  private String constant(Constant constant) {
    Node node = constant.node();
    if (constant.isReserved()) {
      return constant.equals(Constant.UNBOUND) ? "#unbound" : "#default";
    }
    if (node.isURI()) {
      return iri(node.getURI());
    }
    if (node.isBlank()) {
      return "_:" + node.getBlankNodeLabel();
    }
    if (node.isTripleTerm()) {
      Triple parts = node.getTriple();
      return "tripleterm("
          + join(
              List.of(parts.getSubject(), parts.getPredicate(), parts.getObject()),
              part -> constant(new Constant(part)))
          + ")";
    }
    String text = node.getLiteralLexicalForm();
    Matcher number = TermParser.NUMBER.matcher(text);
    if (constant.equals(Constant.TRUE)
        || constant.equals(Constant.FALSE)
        || (number.matches() && TermParser.numberType(number).equals(node.getLiteralDatatype()))) {
      return text;
    }
    if (!node.getLiteralLanguage().isEmpty()) {
      TextDirection direction = node.getLiteralBaseDirection();
      String suffix = direction == null ? "" : "--" + direction.direction();
      return quote(text) + "@" + node.getLiteralLanguage() + suffix;
    }
    boolean plain = XSDDatatype.XSDstring.equals(node.getLiteralDatatype());
    return quote(text) + (plain ? "" : "^^" + iri(node.getLiteralDatatypeURI()));
  }

  private String iri(String iri) {
    for (Map.Entry<String, String> prefix : prefixes.entrySet()) {
      if (iri.startsWith(prefix.getValue())) {
        String local = iri.substring(prefix.getValue().length());
        if (TermParser.LOCAL_NAME.matcher(local).matches()
            && TermParser.PREFIX.matcher(prefix.getKey() + ":").matches()) {
          usedPrefixes.add(prefix.getKey());
          return prefix.getKey() + ":" + local;
        }
      }
    }
    return bracket(iri);
  }

  private static String bracket(String iri) {
    return "<" + IRI_ESCAPES.matcher(iri).replaceAll(c -> codeEscape(c.group())) + ">";
  }

  private static String quote(String text) {
    Function<MatchResult, String> escape =
        match -> {
          int known = "\"\\\n\r\t".indexOf(match.group());
          return known < 0
              ? codeEscape(match.group())
              : Matcher.quoteReplacement("\\" + "\"\\nrt".charAt(known));
        };
    return "\"" + STRING_ESCAPES.matcher(text).replaceAll(escape) + "\"";
  }

  private static String codeEscape(String character) {
    return Matcher.quoteReplacement("\\u%04X".formatted((int) character.charAt(0)));
  }

  private static <T> String join(List<T> items, Function<? super T, String> text) {
    return items.stream().map(text).collect(joining(", "));
  }
}
