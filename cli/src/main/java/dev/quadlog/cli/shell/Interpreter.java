package dev.quadlog.cli.shell;

import dev.quadlog.cli.console.Summaries;
import dev.quadlog.cli.format.ByteSink;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.lower.Lowering;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.PreparedUpdate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs statements. */
final class Interpreter {
  private static final Pattern PREFIX =
      Pattern.compile("(?i)\\G\\s*PREFIX\\s+([^\\s:]*):\\s*<([^<>]*)>\\s*[.;]?");

  private final Session session;
  private final DotCommands commands;

  Interpreter(Session session) {
    this.session = session;
    commands = new DotCommands(session, this);
  }

  Set<String> commandNames() {
    return commands.names();
  }

  void run(Statement statement, Cancellation cancellation) {
    long start = System.nanoTime();
    switch (statement.kind()) {
      case COMMAND -> commands.run(statement.text(), cancellation);
      case QUERY -> {
        session.lastQuery = statement.text();
        query(statement.source(), cancellation);
      }
      case UPDATE -> update(statement.source(), cancellation);
      case RULES -> addRules(statement.source());
      case QUESTION -> ask(statement.source(), cancellation);
    }
    if (session.timer
        && statement.kind() != Statement.Kind.COMMAND
        && statement.kind() != Statement.Kind.RULES) {
      session.console.say(
          String.format(Locale.ROOT, "Time: %,.1f ms", (double) (System.nanoTime() - start) / 1e6));
    }
  }

  /** Remembers the PREFIX declarations at the start of a text, and returns how many there are. */
  long declare(String text) {
    List<MatchResult> found = PREFIX.matcher(text).results().toList();
    found.forEach(match -> session.declared.put(match.group(1), match.group(2)));
    return found.size();
  }

  PreparedQuery prepare(SourceText text) {
    PreparedQuery query = PreparedQuery.of(text, false, session.prefixes());
    declare(text.text());
    query.warnings().forEach(session.console::warn);
    return query;
  }

  /** Runs a query with the triples that the typed rules derive. */
  void evaluate(PreparedQuery query, Cancellation cancellation, Consumer<Evaluation> reader) {
    run(
        session.rules.isEmpty()
            ? Script.of(query.program())
            : script(session.rules).answering(query.program()),
        cancellation,
        reader);
  }

  private void run(Script script, Cancellation cancellation, Consumer<Evaluation> reader) {
    if (session.inference) {
      session.database().warnings().forEach(session.console::warn);
    }
    session.database().evaluate(script, session.settings(cancellation), reader);
  }

  void query(SourceText text, Cancellation cancellation) {
    PreparedQuery query = prepare(text);
    evaluate(
        query,
        cancellation,
        run -> {
          Rows rows = run.rows(run.outputs().get(0));
          session.write(
              out ->
                  session
                      .format(query.form())
                      .write(
                          query.form(),
                          rows,
                          ByteSink.of(out),
                          query.program().prefixes(),
                          session.width()));
        });
  }

  private void update(SourceText text, Cancellation cancellation) {
    PreparedUpdate update = new PreparedUpdate(text, session.prefixes());
    declare(text.text());
    update.warnings().forEach(session.console::warn);
    Edit.Counts counts =
        session.change(database -> database.update(update, session.settings(cancellation)));
    session.console.say(Summaries.ofChanges(counts.deleted(), counts.inserted()));
  }

  private Script script(List<SourceText> texts) {
    return ProgramParser.read(texts, session.prefixes())
        .script(session.inference ? session.database().predicates() : Map.of());
  }

  private Script scriptWith(SourceText text) {
    return script(Stream.concat(session.rules.stream(), Stream.of(text)).toList());
  }

  /** Keeps rules only if they fit the others. */
  private void addRules(SourceText text) {
    Map<String, String> before = session.prefixes();
    Program program = scriptWith(text).program();
    Lowering.apply(
        program.withOutputs(
            program.definitions().keySet().stream().map(p -> new Output(p, List.of())).toList()),
        OptionalInt.empty());
    program
        .prefixes()
        .forEach(
            (prefix, iri) -> {
              if (!iri.equals(before.get(prefix))) {
                session.declared.put(prefix, iri);
              }
            });
    session.rules.add(
        new SourceText("rule " + (session.rules.size() + 1), text.text(), text.base()));
  }

  private void ask(SourceText question, Cancellation cancellation) {
    Script script = scriptWith(question);
    run(
        script,
        cancellation,
        run -> {
          run.check().forEach(session.console::warn);
          Rows rows = run.rows(run.outputs().get(run.outputs().size() - 1));
          PreparedQuery.Form form =
              rows.columns().isEmpty() ? PreparedQuery.Form.ASK : PreparedQuery.Form.SELECT;
          session.write(
              out ->
                  session
                      .format(form)
                      .write(
                          form,
                          rows,
                          ByteSink.of(out),
                          script.program().prefixes(),
                          session.width()));
        });
  }

  /** The predicates that a question can ask for. */
  Set<String> predicates() {
    Set<String> names = new TreeSet<>();
    session.database().predicates().keySet().forEach(name -> names.add(name.text()));
    ProgramParser.read(session.rules, session.prefixes())
        .offered()
        .keySet()
        .forEach(name -> names.add(name.text()));
    return names;
  }
}
