package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Small datasets and deeply nested queries over few terms, so that most patterns match. */
final class QueryGenerator {
  static final String PREFIX = "PREFIX : <http://e/> ";

  private static final String[] NODES = {":a", ":b", ":c", ":d"};
  private static final String[] LITERALS = {"1", "2", "01", "2.5", "'x'", "'y'", "'x'@en", "true"};
  private static final String[] VARIABLES = {"?x", "?y", "?z", "?w"};

  private final Random random;
  private int assigned;

  QueryGenerator(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** TriG. Every graph has all nodes, as Jena and the W3C differ on paths from other terms. */
  String data() {
    StringBuilder text = new StringBuilder(PREFIX);
    for (String graph : List.of("", ":a", ":g")) {
      text.append(graph).append(" { :a :p :b . :c :q :d . ");
      for (int i = random.nextInt(12); i > 0; i--) {
        String object = pick(chance(4) ? LITERALS : NODES);
        text.append("%s %s %s . ".formatted(chance(8) ? "_:n" : pick(NODES), property(), object));
      }
      text.append("}\n");
    }
    return text.toString();
  }

  String query() {
    String dataset =
        chance(6)
            ? repeat(() -> pick("FROM :a", "FROM :g", "FROM NAMED :a", "FROM NAMED :g")) + " "
            : "";
    Supplier<String> statement =
        () ->
            pick(variable(), "_:b", "[]")
                + " "
                + pick(":p", variable())
                + " "
                + pick(variable(), "_:b", "1")
                + " .";
    return PREFIX
        + switch (random.nextInt(10)) {
          case 0 -> "ASK " + dataset + group(3);
          case 1 -> "CONSTRUCT { " + repeat(statement) + " } " + dataset + group(3);
          default -> select(3, dataset);
        };
  }

  /** One operation on the graphs of {@link #data}. */
  String update() {
    Supplier<String> graph = () -> pick("DEFAULT", "GRAPH :a", "GRAPH :g");
    Supplier<String> template =
        () ->
            pick("%s", "%s", "GRAPH :g { %s }", "GRAPH ?g { %s }")
                .formatted(
                    pick("?x", ":a") + " " + property() + " " + pick("?y", "?z", "01") + " .");
    return PREFIX
        + switch (random.nextInt(8)) {
          case 0 -> pick("ADD", "COPY", "MOVE") + " SILENT DEFAULT TO " + graph.get();
          case 1 -> pick("CLEAR", "DROP") + " SILENT " + pick(graph.get(), "NAMED");
          case 2 ->
              pick("INSERT", "DELETE")
                  + " DATA { :a :p :b . GRAPH :g { :c :q "
                  + pick(NODES)
                  + " } }";
          case 3 -> "DELETE WHERE { " + template.get() + template.get() + " }";
          default ->
              "DELETE { %s } INSERT { %s } WHERE { ?x %s ?y OPTIONAL { GRAPH ?g { ?y :q ?z } } }"
                  .formatted(repeat(template), repeat(template), property());
        };
  }

  private String select(int depth, String dataset) {
    String pattern = dataset + group(depth);
    String distinct = chance(3) ? "DISTINCT " : "";
    if (chance(5)) {
      String key = chance(3) ? "" : variable();
      String result = assignable();
      String having = chance(4) ? " HAVING (COUNT(*) > 1)" : "";
      return "SELECT %s%s (%s AS %s) %s%s%s"
          .formatted(
              distinct,
              key,
              aggregate(),
              result,
              pattern,
              key.isEmpty() ? "" : " GROUP BY " + key,
              having);
    }
    if (chance(3)) {
      return "SELECT " + distinct + "* " + pattern;
    }
    List<String> variables =
        Stream.generate(this::variable).limit(1 + random.nextInt(3)).distinct().toList();
    return "SELECT "
        + distinct
        + String.join(" ", variables)
        + " "
        + pattern
        + (chance(4) ? slice(variables) : "");
  }

  /** Orders by keys on which all engines agree, and which only blank nodes can tie on. */
  private String slice(List<String> variables) {
    String order =
        variables.stream()
            .map(
                v ->
                    pick("ASC", "DESC")
                        + "(IF(isBlank(V), '_', CONCAT(STR(V), COALESCE(LANG(V), '<'))))"
                            .replace("V", v))
            .collect(joining(" "));
    return " ORDER BY " + order + " LIMIT " + random.nextInt(5) + " OFFSET " + random.nextInt(3);
  }

  private String aggregate() {
    String distinct = chance(3) ? "DISTINCT " : "";
    return switch (random.nextInt(5)) {
      case 0 -> "COUNT(" + distinct + "*)";
      case 1 -> "COUNT(" + distinct + variable() + ")";
      case 2 -> pick("SUM(", "AVG(") + distinct + variable() + ") + 0";
      case 3 -> pick("MIN", "MAX") + "(STRLEN(COALESCE(LANG(" + variable() + "), 'none')))";
      // With DISTINCT and no members, Jena gives an error for what is the empty string.
      default -> "STRLEN(GROUP_CONCAT(STR(isIRI(" + variable() + "))))";
    };
  }

  private String group(int depth) {
    StringBuilder text = new StringBuilder("{ ");
    for (int i = chance(30) ? 0 : 1 + random.nextInt(3); i > 0; i--) {
      text.append(depth == 0 || (text.length() == 2 && !chance(3)) ? triple() : element(depth - 1));
      text.append(' ');
    }
    return text + "}";
  }

  private String element(int depth) {
    return switch (random.nextInt(15)) {
      case 11 -> "FILTER " + exists(depth);
      case 0, 1 -> "OPTIONAL " + group(depth);
      case 2 -> group(depth) + " UNION " + group(depth);
      case 3 -> "MINUS " + group(depth);
      case 4, 5 -> "FILTER (" + condition(2) + ")";
      case 6 -> "GRAPH " + pick(":g", ":g", ":none", "?g", "?g", variable()) + " " + group(depth);
      case 7 -> group(depth);
      case 8 -> "{ " + select(depth, "") + " }";
      case 9 -> "BIND (" + value(1) + " AS " + assignable() + ")";
      case 10 ->
          "VALUES (?x ?%s) { %s }"
              .formatted(pick("y", "z"), repeat(() -> "(" + cell() + " " + cell() + ")"));
      default -> triple();
    };
  }

  /** Without BIND, VALUES, paths and subqueries, for which substitution is ill defined. */
  private String exists(int depth) {
    return pick("EXISTS ", "NOT EXISTS ") + correlated(depth);
  }

  private String correlated(int depth) {
    String first = variable() + " " + property() + " " + pick(variable(), variable(), ":b");
    return "{ "
        + first
        + " . "
        + switch (random.nextInt(depth == 0 ? 2 : 8)) {
          case 0 -> "";
          case 1 -> "FILTER (" + condition(0) + ")";
          case 2 -> "OPTIONAL " + correlated(depth - 1) + " FILTER (" + condition(0) + ")";
          case 3 -> correlated(depth - 1) + " UNION " + correlated(depth - 1);
          case 4 -> "GRAPH " + pick(":g ", "?g ") + correlated(depth - 1);
          case 5 -> "FILTER " + exists(depth - 1);
          case 6 -> "MINUS " + correlated(depth - 1);
          default -> correlated(depth - 1);
        }
        + " }";
  }

  private String triple() {
    String subject = chance(6) ? pick(NODES) : variable();
    String object = chance(6) ? pick(NODES) : chance(12) ? "[]" : variable();
    return subject
        + " "
        + (chance(4) ? repeated() : chance(8) ? variable() : property())
        + " "
        + object
        + " .";
  }

  private String repeated() {
    return chance(5) ? "(" + path(1) + ")" + pick("{2}", "{,2}", "{1,3}", "{1,}") : path(2);
  }

  private String path(int depth) {
    if (depth == 0) {
      return chance(8) ? pick("!:p", "!(:p|^:q)", "!^:p") : property();
    }
    String inner = "(" + path(depth - 1) + ")";
    return switch (random.nextInt(6)) {
      case 0 -> inner + "/" + "(" + path(depth - 1) + ")";
      case 1 -> inner + "|" + path(depth - 1);
      case 2 -> "^" + inner;
      case 3, 4 -> inner + pick("*", "+", "?");
      default -> path(0);
    };
  }

  private String condition(int depth) {
    return switch (random.nextInt(depth == 0 ? 6 : 9)) {
      case 0 -> pick("", "!") + "BOUND(" + variable() + ")";
      case 1, 2 -> variable() + pick(" = ", " != ") + value(0);
      case 3 -> variable() + pick(" < ", " >= ") + pick("2", "'y'");
      case 4 ->
          pick("isIRI(%s)", "isLiteral(%s)", "%s IN (:a, 1)", "%s NOT IN (:b, ?x)")
              .formatted(variable());
      case 5 -> "sameTerm(" + variable() + ", " + value(0) + ")";
      case 8 -> chance(2) ? exists(0) : condition(0);
      case 6 -> "!(" + condition(depth - 1) + ")";
      default -> "(" + condition(depth - 1) + pick(") && (", ") || (") + condition(depth - 1) + ")";
    };
  }

  private String value(int depth) {
    return switch (random.nextInt(depth == 0 ? 4 : 8)) {
      case 0 -> pick(chance(2) ? NODES : LITERALS);
      case 4 -> variable() + " * 2";
      case 5 -> "COALESCE(" + value(0) + ", " + value(0) + ")";
      case 6 -> "IF(" + condition(0) + ", " + value(0) + ", " + value(0) + ")";
      default -> variable();
    };
  }

  private String cell() {
    return chance(3) ? "UNDEF" : pick(NODES);
  }

  /** Mostly a new variable. A query in which it is in scope already does not parse. */
  private String assignable() {
    return chance(3) ? "?w" : "?v" + assigned++;
  }

  private String variable() {
    return assigned > 0 && chance(8) ? "?v" + random.nextInt(assigned) : pick(VARIABLES);
  }

  private String property() {
    return pick(":p", ":q");
  }

  private String repeat(Supplier<String> item) {
    return Stream.generate(item).limit(random.nextInt(4)).collect(joining(" "));
  }

  private boolean chance(int oneIn) {
    return random.nextInt(oneIn) == 0;
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
