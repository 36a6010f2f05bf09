package dev.quadlog.cli.shell;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.syntax.FactParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What lasts from one statement to the next: settings, prefixes, typed rules, and a transaction.
 */
final class Session implements AutoCloseable {
  final Console console;
  final Map<String, String> declared = new TreeMap<>();
  final List<SourceText> rules = new ArrayList<>();
  @Nullable ResultFormat format;
  @Nullable Duration timeout;
  @Nullable Charset encoding;
  boolean timer;
  boolean inference = true;
  boolean ended;
  String lastQuery = "";

  private final Database store;
  private final Screen screen;
  private @Nullable Database transaction;

  /** Whether a change has failed in the transaction, and so has undone it. */
  private boolean failed;

  private @Nullable Writer file;

  Session(Database store, Console console, Screen screen) {
    this.store = store;
    this.console = console;
    this.screen = screen;
  }

  /** The store as the next statement is to see it. */
  Database database() {
    if (failed) {
      throw new QuadlogException(
          "the transaction has failed and is undone; enter .rollback to go on");
    }
    return transaction != null ? transaction : store;
  }

  boolean inTransaction() {
    return transaction != null || failed;
  }

  /** Makes a change. One that fails may be half made, so it takes the whole transaction with it. */
  <T> T change(Function<Database, Database.Outcome<T>> change) {
    Database database = database();
    boolean done = false;
    try {
      Database.Outcome<T> outcome = change.apply(database);
      done = true;
      outcome.warnings().forEach(console::warn);
      return outcome.result();
    } finally {
      if (!done && transaction != null) {
        rollback();
        failed = true;
      }
    }
  }

  void begin(Cancellation cancellation) {
    if (inTransaction()) {
      throw new QuadlogException("a transaction is open already");
    }
    transaction = store.begin(cancellation);
  }

  void commit() {
    Database open = database();
    try {
      requireTransaction();
      open.commit();
    } finally {
      if (inTransaction()) {
        rollback();
      }
    }
  }

  void rollback() {
    requireTransaction();
    if (transaction != null) {
      transaction.close();
    }
    transaction = null;
    failed = false;
  }

  private void requireTransaction() {
    if (!inTransaction()) {
      throw new QuadlogException("no transaction is open; .begin opens one");
    }
  }

  /**
   * The usual prefixes, those of the loaded files over them, and those that were typed over all.
   */
  Map<String, String> prefixes() {
    Map<String, String> all = new TreeMap<>(FactParser.PREFIXES);
    all.putAll(database().prefixes());
    all.putAll(declared);
    return all;
  }

  Settings settings(Cancellation cancellation) {
    if (timeout != null) {
      cancellation.cancelAfter(timeout);
    }
    return console.settings(cancellation).withInference(inference);
  }

  Writer out() {
    return file != null ? file : screen.open();
  }

  ResultFormat format(PreparedQuery.Form form) {
    return format != null
        ? format
        : ResultFormat.standard(file == null && console.outIsTerminal(), form);
  }

  int width() {
    return file != null ? Integer.MAX_VALUE : screen.width();
  }

  void print(String text) {
    write(out -> out.write(text));
  }

  interface Content {
    void writeTo(Writer out) throws IOException;
  }

  void write(Content content) {
    try {
      Writer out = out();
      content.writeTo(out);
      out.flush();
    } catch (IOException e) {
      throw Console.cannotWrite(e);
    }
  }

  /** Sends the answers to a file, or with null to the screen again. */
  void redirect(@Nullable Path target) {
    try {
      Writer old = file;
      file = target == null ? null : Files.newBufferedWriter(StoreFiles.checked(target));
      if (old != null) {
        old.close();
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot write " + (target == null ? "the output" : target), e);
    }
  }

  @Override
  public void close() {
    if (inTransaction()) {
      rollback();
      console.warn("the open transaction was rolled back");
    }
    redirect(null);
  }
}
