package dev.quadlog.api;

import org.apache.jena.query.ReadWrite;
import org.apache.jena.query.TxnType;
import org.apache.jena.sparql.JenaTransactionException;
import org.apache.jena.sparql.core.Transactional;
import org.jspecify.annotations.Nullable;

/**
 * Jena's transactions, of which each thread has its own. One that may be promoted writes from the
 * start.
 */
abstract class JenaTransactions implements Transactional {
  final Quadlog store;

  @SuppressWarnings("ThreadLocalUsage") // A thread has one for each connection.
  private final ThreadLocal<@Nullable Open> open = new ThreadLocal<>();

  private record Open(Transaction transaction, TxnType type) {}

  JenaTransactions(Quadlog store) {
    this.store = store;
  }

  /** This thread's transaction, or else the store. */
  Session session() {
    Open current = open.get();
    return current == null ? store : current.transaction();
  }

  @Override
  public void begin(TxnType type) {
    if (isInTransaction()) {
      throw new JenaTransactionException("a transaction is open already");
    }
    open.set(new Open(type == TxnType.READ ? store.beginRead() : store.begin(), type));
  }

  @Override
  public boolean promote(Promote mode) {
    return current().type() != TxnType.READ;
  }

  @Override
  public void commit() {
    take().commit();
  }

  @Override
  public void abort() {
    take().close();
  }

  @Override
  public void end() {
    if (isInTransaction()) {
      boolean writing = current().type() == TxnType.WRITE;
      abort();
      if (writing) {
        throw new JenaTransactionException(
            "a write transaction ended without commit or abort, and is undone");
      }
    }
  }

  private Transaction take() {
    Transaction transaction = current().transaction();
    open.remove();
    return transaction;
  }

  private Open current() {
    Open current = open.get();
    if (current == null) {
      throw new JenaTransactionException("no transaction is open");
    }
    return current;
  }

  @Override
  public @Nullable ReadWrite transactionMode() {
    return !isInTransaction()
        ? null
        : current().type() == TxnType.READ ? ReadWrite.READ : ReadWrite.WRITE;
  }

  @Override
  public @Nullable TxnType transactionType() {
    return isInTransaction() ? current().type() : null;
  }

  @Override
  public boolean isInTransaction() {
    return open.get() != null;
  }
}
