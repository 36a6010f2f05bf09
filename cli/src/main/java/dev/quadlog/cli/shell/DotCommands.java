package dev.quadlog.cli.shell;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.cli.console.Summaries;
import dev.quadlog.cli.console.Times;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.RuleSets;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;

/** The commands that start with a dot. */
final class DotCommands {
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|'([^']*)'|\\S+");
  private static final Map<String, String> ALIASES =
      Map.of(".exit", ".quit", ".q", ".quit", ".schema", ".summary");

  private record DotCommand(
      String arguments, String purpose, BiConsumer<String, Cancellation> action) {}

  private final Map<String, DotCommand> commands = new LinkedHashMap<>();
  private final Session session;
  private final Interpreter interpreter;

  DotCommands(Session session, Interpreter interpreter) {
    this.session = session;
    this.interpreter = interpreter;
    add(".help", "", "show this", (text, stop) -> help());
    addStoreCommands();
    addSettings();
    addExplanations();
    addUpkeep();
    add(".quit", "", "leave, as Ctrl-D does", (text, stop) -> session.ended = true);
  }

  private void addStoreCommands() {
    add(".load", "FILE...", "load RDF files", this::load);
    add(
        ".rules",
        "[add RULES | remove NAME | save NAME | clear]",
        "list rules, change the stored ones, store or drop the typed ones",
        this::rules);
    add(
        ".graphs",
        "",
        "count the triples of each named graph",
        (text, stop) -> count("graph", "GRAPH ?graph { ?s ?p ?o }", stop));
    add(
        ".summary",
        "",
        "count the classes and properties of the default graph",
        (text, stop) -> {
          count("class", "?s a ?class", stop);
          count("property", "?s ?property ?o", stop);
        });
    add(
        ".stats",
        "",
        "show what the store holds",
        (text, stop) -> session.print(Summaries.of(session.database().statistics())));
  }

  private void addSettings() {
    add(
        ".prefixes",
        "[PREFIX p: <IRI>]",
        "list the prefixes, or declare one",
        (text, stop) -> prefixes(text));
    add(
        ".format",
        "table|tsv|csv|json|xml|ttl|nt|jsonld|rdf",
        "set the format of answers",
        (text, stop) -> format(text));
    add(
        ".output",
        "[FILE]",
        "send answers to a file, or to the screen again",
        (text, stop) -> session.redirect(text.matches("|-|stdout") ? null : path(text)));
    add(
        ".timer",
        "on|off",
        "show the time that each statement takes",
        (text, stop) -> session.timer = isOn(text));
    add(
        ".timeout",
        "TIME|off",
        "stop statements after this long, such as 30s",
        (text, stop) -> session.timeout = text.matches("off|0") ? null : Times.parse(text));
    add(
        ".inference",
        "on|off",
        "show what the stored rules derive",
        (text, stop) -> session.inference = isOn(text));
  }

  private void addExplanations() {
    add(
        ".translate",
        "[QUERY]",
        "show the Datalog of a query, or of the last one",
        (text, stop) -> session.print(query(text).programText()));
    add(
        ".explain",
        "[QUERY]",
        "run a query, or the last one, and show its plan",
        (text, stop) ->
            interpreter.evaluate(query(text), stop, run -> session.print(run.explain(true))));
    add(
        ".why",
        "FACT",
        "prove a fact from the stored rules",
        (text, stop) ->
            session.print(
                session
                    .database()
                    .why(SourceText.of("fact", text), session.declared, session.settings(stop))
                    .text()));
  }

  private void addUpkeep() {
    add(
        ".backup",
        "FILE",
        "write a backup of the last commit",
        (text, stop) -> session.database().backup(path(text), stop));
    add(
        ".begin",
        "",
        "open a transaction; other writers wait until it ends",
        (text, stop) -> session.begin(stop));
    add(".commit", "", "keep the transaction's changes", (text, stop) -> session.commit());
    add(".rollback", "", "undo them", (text, stop) -> session.rollback());
  }

  private void add(
      String name, String arguments, String purpose, BiConsumer<String, Cancellation> action) {
    commands.put(name, new DotCommand(arguments, purpose, action));
  }

  Set<String> names() {
    return commands.keySet();
  }

  void run(String line, Cancellation cancellation) {
    String[] parts = line.replaceFirst("\\s*;$", "").split("\\s+", 2);
    String name = ALIASES.getOrDefault(parts[0], parts[0]);
    String text = parts.length > 1 ? parts[1] : "";
    DotCommand command = commands.get(name);
    if (command == null) {
      throw new QuadlogException("there is no command " + name + "; .help lists them");
    }
    if (text.isEmpty() != command.arguments().isEmpty() && !command.arguments().startsWith("[")) {
      throw usage(name);
    }
    command.action().accept(text, cancellation);
  }

  private QuadlogException usage(String name) {
    return new QuadlogException(
        ("write it as " + name + " " + requireNonNull(commands.get(name)).arguments()).strip());
  }

  private void help() {
    StringBuilder text =
        new StringBuilder(
            """
            SPARQL runs once it is whole; a semicolon also ends it. Rules end in a full stop and last until you
            leave. Ask them with ?- p(X, Y). Tab completes, Ctrl-R searches the history, and Ctrl-C cancels.

            """);
    commands.forEach(
        (name, command) -> {
          String call = name + " " + command.arguments();
          text.append(call.length() < 28 ? "%-28s".formatted(call) : call + "\n" + " ".repeat(28))
              .append(command.purpose())
              .append('\n');
        });
    session.print(text.toString());
  }

  private static List<String> words(String text) {
    return WORD.matcher(text)
        .results()
        .map(
            word ->
                word.group(1) != null
                    ? word.group(1)
                    : word.group(2) != null ? word.group(2) : word.group())
        .map(word -> word.startsWith("~/") ? Prompt.home() + word.substring(1) : word)
        .toList();
  }

  /** The one file that a text names, with or without quotes. */
  private static Path path(String text) {
    return Path.of(words(text).size() == 1 ? words(text).get(0) : text);
  }

  private static boolean isOn(String text) {
    if (!text.matches("(?i)on|off")) {
      throw new QuadlogException("expected on or off, but found '" + text + "'");
    }
    return text.equalsIgnoreCase("on");
  }

  private void load(String text, Cancellation cancellation) {
    List<RdfInput> inputs =
        (Files.exists(path(text)) ? Stream.of(path(text)) : words(text).stream().map(Path::of))
            .map(file -> RdfInput.of(file, RdfInput.Options.encoded(session.encoding)))
            .toList();
    LoadProgress progress = new LoadProgress(session.console);
    progress.finish(
        session
            .change(
                database ->
                    new Database.Outcome<>(
                        database.load(inputs, progress, session.settings(cancellation)), List.of()))
            .added());
  }

  private void rules(String text, Cancellation cancellation) {
    String[] parts = text.split("\\s+", 2);
    switch (parts[0] + "/" + parts.length) {
      case "/1", "list/1" -> {
        session.database().ruleSets().forEach(set -> session.print(set.name() + "\n"));
        session.print(session.rules.isEmpty() ? "" : "% typed, and not stored\n" + typedRules());
      }
      case "clear/1" -> session.rules.clear();
      case "add/2" ->
          store(
              RuleSets.find(path(parts[1]).toString(), null, session.encoding, OptionalInt.empty()),
              cancellation);
      case "save/2" -> save(parts[1], cancellation);
      case "remove/2" -> {
        String name = RuleSets.named(parts[1], session.database().ruleSets()).name();
        session.change(database -> database.removeRules(name, session.settings(cancellation)));
        session.console.say(Summaries.ofRules("Removed " + name, session.database().statistics()));
      }
      default -> throw usage(".rules");
    }
  }

  private String typedRules() {
    return session.rules.stream().map(rule -> rule.text().strip() + "\n").collect(joining());
  }

  private void save(String name, Cancellation cancellation) {
    if (session.rules.isEmpty()) {
      throw new QuadlogException("no rules have been typed");
    }
    String rules = typedRules();
    String prefixes =
        session.prefixes().entrySet().stream()
            .filter(entry -> rules.contains(entry.getKey() + ":"))
            .map(
                entry ->
                    "@prefix "
                        + entry.getKey()
                        + ": "
                        + TermSyntax.full(NodeFactory.createURI(entry.getValue()))
                        + " .\n")
            .collect(joining());
    store(
        RuleSets.of(name, SourceText.of(name, prefixes + rules), OptionalInt.empty()),
        cancellation);
    session.rules.clear();
  }

  private void store(RuleSet set, Cancellation cancellation) {
    boolean replaced =
        session.change(database -> database.addRules(set, session.settings(cancellation)));
    session.console.say(
        Summaries.ofRules(
            (replaced ? "Replaced " : "Added ") + set.name(), session.database().statistics()));
  }

  private void count(String key, String pattern, Cancellation cancellation) {
    String query =
        "SELECT ?%s (COUNT(*) AS ?triples) { %s } GROUP BY ?%1$s ORDER BY DESC(?triples) ?%1$s"
            .formatted(key, pattern);
    interpreter.query(SourceText.of("query", query), cancellation);
  }

  private void prefixes(String text) {
    if (text.isEmpty()) {
      session.print(
          session.prefixes().entrySet().stream()
              .map(e -> "PREFIX " + e.getKey() + ": <" + e.getValue() + ">\n")
              .collect(joining()));
    } else if (interpreter.declare(text) == 0) {
      throw usage(".prefixes");
    }
  }

  private void format(String name) {
    session.format =
        Arrays.stream(ResultFormat.values())
            .filter(f -> f.name().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(() -> usage(".format"));
  }

  private PreparedQuery query(String text) {
    if (text.isEmpty() && session.lastQuery.isEmpty()) {
      throw new QuadlogException("there has been no query yet");
    }
    return interpreter.prepare(SourceText.of("input", text.isEmpty() ? session.lastQuery : text));
  }
}
