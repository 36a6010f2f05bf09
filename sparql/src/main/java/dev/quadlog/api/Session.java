package dev.quadlog.api;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.PreparedUpdate;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What a store and a transaction can both do. On a {@link Quadlog}, each query reads the last
 * commit, and each change is a transaction of its own.
 */
public abstract sealed class Session implements AutoCloseable permits Quadlog, Transaction {
  final Database database;
  final Calls calls;

  Session(Database database, Calls calls) {
    this.database = database;
    this.calls = calls;
  }

  /** Starts a SPARQL query. */
  public final Results query(String text) {
    return query(SparqlQuery.parse(text));
  }

  /** Starts a SPARQL query. */
  public final Results query(SparqlQuery query) {
    return query(query, Options.DEFAULT);
  }

  /** Starts a SPARQL query. */
  public final Results query(SparqlQuery query, Options options) {
    PreparedQuery prepared = query.prepared();
    prepared.warnings().forEach(options.warnings);
    return start(options, (state, settings) -> state.query(prepared, settings));
  }

  /**
   * Starts a Datalog program that ends in a question, such as {@code ?- reach(X, Y).} It sees the
   * store's triples and the predicates of its rules, and may read the files that it names.
   */
  public final Results datalog(String program, Options options) {
    return start(
        options,
        (state, settings) -> {
          Script script =
              ProgramParser.read(List.of(SourceText.of("program", program)), state.prefixes())
                  .script(settings.inference() ? state.predicates() : Map.of());
          if (script.program().outputs().size() != 1) {
            throw new QuadlogException("the program must have one question or output");
          }
          Evaluation run = state.evaluate(script, settings);
          run.check().forEach(options.warnings);
          return run.rows(run.outputs().get(0));
        });
  }

  private Results start(Options options, BiFunction<Database, Settings, Rows> program) {
    Calls.Call call = calls.start(options);
    try {
      Results results =
          StoreException.guard(
              () ->
                  open(
                      call,
                      state -> {
                        if (options.inference) {
                          state.warnings().forEach(options.warnings);
                        }
                        return program.apply(state, call.settings);
                      }));
      call.onStoreClosed(results::close);
      return results;
    } catch (RuntimeException | Error e) {
      call.close();
      throw e;
    }
  }

  /** Applies a SPARQL update request, whole or not at all. */
  public final Changes update(String text) {
    return update(SparqlUpdate.parse(text));
  }

  /** Applies a SPARQL update request, whole or not at all. */
  public final Changes update(SparqlUpdate update) {
    return update(update, Options.DEFAULT);
  }

  /** Applies a SPARQL update request, whole or not at all. */
  public final Changes update(SparqlUpdate update, Options options) {
    PreparedUpdate prepared = update.prepared();
    prepared.warnings().forEach(options.warnings);
    Edit.Counts counts = change(options, settings -> database.update(prepared, settings));
    return new Changes(counts.deleted(), counts.inserted());
  }

  /** Loads RDF files, directories and archives: all or none. */
  public final Changes load(Path... files) {
    return load(Arrays.stream(files).map(RdfSource::of).toList(), Options.DEFAULT);
  }

  /** Loads all sources or none. It takes up to a third of the heap, however large they are. */
  public final Changes load(List<RdfSource> sources, Options options) {
    List<RdfInput> inputs = sources.stream().map(source -> source.input).toList();
    return change(
        options,
        settings ->
            new Database.Outcome<>(
                new Changes(0, database.load(inputs, options.listener(), settings).added()),
                List.of()));
  }

  /**
   * Stores rules and all that they derive, and returns whether they replace others of their name.
   */
  public final boolean addRules(Rules rules) {
    return addRules(rules, Options.DEFAULT);
  }

  /**
   * Stores rules and all that they derive, and returns whether they replace others of their name.
   */
  public final boolean addRules(Rules rules, Options options) {
    return change(options, settings -> database.addRules(rules.set, settings));
  }

  /** Removes stored rules, and what only they derive. */
  public final void removeRules(String name) {
    removeRules(name, Options.DEFAULT);
  }

  /** Removes stored rules, and what only they derive. */
  public final void removeRules(String name, Options options) {
    change(options, settings -> database.removeRules(name, settings));
  }

  /** Returns the names of the stored rule sets. */
  public final List<String> ruleNames() {
    return StoreException.guard(
        () -> reading(() -> database.ruleSets().stream().map(RuleSet::name).toList()));
  }

  private <T> T change(Options options, Function<Settings, Database.Outcome<T>> change) {
    Database.Outcome<T> outcome =
        StoreException.guard(
            () ->
                changing(
                    () -> {
                      try (Calls.Call call = calls.start(options)) {
                        return change.apply(call.settings);
                      }
                    }));
    outcome.warnings().forEach(options.warnings);
    return outcome.result();
  }

  /** Gives a program a state of the store that lasts as long as its results. */
  abstract Results open(Calls.Call call, Function<Database, Rows> program);

  abstract <T> T reading(Supplier<T> work);

  abstract <T> T changing(Supplier<T> work);

  @Override
  public abstract void close();
}
