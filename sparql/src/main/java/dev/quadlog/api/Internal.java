package dev.quadlog.api;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.jena.graph.Node;

/**
 * Not part of the API, and free to change: what the command line adds to it, such as Ctrl-C,
 * progress and file names in messages.
 */
public final class Internal {
  private Internal() {}

  /**
   * Makes one change to a store, which is created if need be, and not left behind if that fails.
   */
  public static <T> T create(Path directory, Function<Quadlog, T> change) {
    return Database.create(directory, database -> change.apply(new Quadlog(database)));
  }

  public static Database database(Quadlog store) {
    return store.database;
  }

  public static Options cancelledBy(Options options, Cancellation cancellation) {
    return options.cancelledBy(cancellation);
  }

  public static Options reportingTo(Options options, LoadListener listener) {
    return options.reportingTo(listener);
  }

  public static Settings settings(Options options) {
    return options.settings();
  }

  public static SparqlQuery query(SourceText text) {
    return SparqlQuery.parse(text);
  }

  public static PreparedQuery prepared(SparqlQuery query) {
    return query.prepared();
  }

  public static SparqlUpdate update(SourceText text) {
    return SparqlUpdate.parse(text);
  }

  public static RdfSource source(RdfInput input) {
    return new RdfSource(input);
  }

  public static Rules rules(RuleSet set) {
    return new Rules(set);
  }

  /** Hands over the rows of results that have not been read. */
  public static void drain(Results results, Consumer<Rows> reader) {
    results.drain(reader);
  }

  public static SparqlUpdate drop(Node graph) {
    return SparqlUpdate.drop(graph);
  }

  public static boolean readsStoredDefault(SparqlUpdate update) {
    return update.readsStoredDefault();
  }
}
