package dev.quadlog.api;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.datalog.Rows;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.Backups;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.jena.rdfconnection.RDFConnection;
import org.apache.jena.rdflink.RDFConnectionAdapter;
import org.apache.jena.sys.JenaSystem;

/**
 * An open store. Any number of threads may share it, and other processes may use its directory
 * meanwhile. Readers never wait, and writers take turns. A commit is on disk when it returns.
 *
 * <pre>{@code
 * try (Quadlog store = Quadlog.openOrCreate(Path.of("db"))) {
 *   store.load(Path.of("rivers.ttl"));
 *   try (Results rows = store.query("SELECT ?s { ?s ?p ?o }")) {
 *     while (rows.next()) {
 *       System.out.println(rows.get("s"));
 *     }
 *   }
 * }
 * }</pre>
 */
public final class Quadlog extends Session {
  static {
    JenaSystem.init();
  }

  Quadlog(Database database) {
    super(database, new Calls());
  }

  /** Opens the store in a directory, and fails if there is none. */
  public static Quadlog open(Path directory) {
    return new Quadlog(StoreException.guard(() -> Database.open(directory)));
  }

  /** Opens the store in a directory, or makes an empty one if the directory is new or empty. */
  public static Quadlog openOrCreate(Path directory) {
    return new Quadlog(StoreException.guard(() -> Database.openOrCreate(directory)));
  }

  /** Opens or creates a store for a Jena application. Closing the connection closes the store. */
  public static RDFConnection connect(Path directory) {
    return RDFConnectionAdapter.adapt(new JenaLink(openOrCreate(directory), true));
  }

  /** Returns a Jena connection to this store, which stays open when the connection is closed. */
  public RDFConnection connection() {
    calls.checkOpen();
    return RDFConnectionAdapter.adapt(new JenaLink(this, false));
  }

  /**
   * Begins a transaction that may change the store, once any other has ended. It belongs to this
   * thread.
   */
  public Transaction begin() {
    return begin(Options.DEFAULT);
  }

  /**
   * As {@link #begin()}. The timeout bounds the wait for other threads, though not that for another
   * process.
   */
  public Transaction begin(Options options) {
    try (Calls.Call call = calls.start(options)) {
      return new Transaction(
          StoreException.guard(() -> database.begin(call.settings.cancellation())),
          calls,
          Thread.currentThread());
    }
  }

  /** Begins a transaction whose queries all read the same commit. */
  public Transaction beginRead() {
    return new Transaction(StoreException.guard(() -> reading(database::snapshot)), calls, null);
  }

  /**
   * Writes the last commit to one checksummed file. An older file of that name stays until the new
   * one is whole.
   */
  public void backup(Path file) {
    backup(file, Options.DEFAULT);
  }

  /** As {@link #backup(Path)}. */
  public void backup(Path file, Options options) {
    upkeep(options, cancellation -> database.backup(file, cancellation));
  }

  /** Writes a backup to a stream, and leaves that open. */
  public void backup(OutputStream out, Options options) {
    upkeep(
        options,
        cancellation -> {
          try {
            database.backup(out, cancellation);
          } catch (IOException e) {
            throw QuadlogException.of("cannot write the backup", e);
          }
        });
  }

  /**
   * Makes a store from a backup. It appears once it is whole and checked, and takes another's place
   * only with {@code replace}.
   */
  public static void restore(Path backup, Path directory, boolean replace) {
    StoreException.guard(
        () -> {
          try (InputStream in = Files.newInputStream(StoreFiles.checked(backup))) {
            return Backups.restore(backup.toString(), in, directory, replace, new Cancellation());
          } catch (IOException e) {
            throw QuadlogException.of("cannot read " + backup, e);
          }
        });
  }

  /** Gives back the space of deleted data. Readers go on meanwhile, and writers wait. */
  public void compact(Options options) {
    upkeep(options, database::compact);
  }

  private void upkeep(Options options, Consumer<Cancellation> work) {
    try (Calls.Call call = calls.start(options)) {
      StoreException.guard(
          () -> {
            work.accept(call.settings.cancellation());
            return call;
          });
    }
  }

  @Override
  Results open(Calls.Call call, Function<Database, Rows> program) {
    Database snapshot = database.snapshot();
    try {
      return new Results(snapshot, program.apply(snapshot), call, ended -> snapshot.close());
    } catch (RuntimeException | Error e) {
      snapshot.close();
      throw e;
    }
  }

  @Override
  <T> T reading(Supplier<T> work) {
    calls.checkOpen();
    return work.get();
  }

  @Override
  <T> T changing(Supplier<T> work) {
    return work.get();
  }

  /**
   * Cancels what is running, and closes results and transactions. Another thread's write
   * transaction is undone when that thread next uses or closes it.
   */
  @Override
  public void close() {
    try {
      calls.close();
    } finally {
      database.close();
    }
  }
}
