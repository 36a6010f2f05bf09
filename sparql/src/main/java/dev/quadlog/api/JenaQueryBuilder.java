package dev.quadlog.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.irix.IRIs;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.Syntax;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.QueryExecBuilder;
import org.apache.jena.sparql.exec.QueryExecMod;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.Symbol;
import org.jspecify.annotations.Nullable;

/** Collects a query, its parameters and its timeout from a Jena application. */
final class JenaQueryBuilder implements QueryExecBuilder {
  private final Supplier<Session> session;
  private final Map<Var, Node> parameters = new HashMap<>();
  private final Context context = new Context();
  private Options options = Options.DEFAULT;
  private @Nullable Query query;

  /** The query as it was written, if it was. Jena does not print every literal as it read it. */
  private @Nullable String written;

  JenaQueryBuilder(Supplier<Session> session) {
    this.session = session;
  }

  @Override
  public QueryExecBuilder query(Query given) {
    query = given;
    written = null;
    return this;
  }

  @Override
  public QueryExecBuilder query(String text) {
    return query(text, Syntax.defaultQuerySyntax);
  }

  @Override
  public QueryExecBuilder query(String text, Syntax syntax) {
    query(QueryFactory.create(text, syntax));
    written = text;
    return this;
  }

  @Override
  public QueryExecBuilder parseCheck(boolean check) {
    return this;
  }

  @Override
  public QueryExecBuilder set(Symbol symbol, Object value) {
    context.set(symbol, value);
    return this;
  }

  @Override
  public QueryExecBuilder set(Symbol symbol, boolean value) {
    context.set(symbol, value);
    return this;
  }

  @Override
  public QueryExecBuilder context(Context more) {
    context.putAll(more);
    return this;
  }

  @Override
  public Context getContext() {
    return context;
  }

  @Override
  public QueryExecBuilder substitution(Binding values) {
    values.forEach(parameters::put);
    return this;
  }

  @Override
  public QueryExecBuilder substitution(Var variable, Node value) {
    parameters.put(variable, value);
    return this;
  }

  @Override
  public QueryExecBuilder timeout(long time, TimeUnit unit) {
    options = withTimeout(time, unit);
    return this;
  }

  /** For Jena, a time that is not above zero is no limit. */
  static Options withTimeout(long time, TimeUnit unit) {
    return time > 0
        ? Options.DEFAULT.withTimeout(Duration.ofNanos(unit.toNanos(time)))
        : Options.DEFAULT;
  }

  @Override
  public QueryExecMod timeout(long millis) {
    return timeout(millis, TimeUnit.MILLISECONDS);
  }

  @Override
  public QueryExecMod initialTimeout(long time, TimeUnit unit) {
    if (time > 0) {
      throw new UnsupportedOperationException(
          "a timeout for the first row is not supported; give an overall one");
    }
    return this;
  }

  @Override
  public QueryExecMod overallTimeout(long time, TimeUnit unit) {
    return timeout(time, unit);
  }

  @Override
  public QueryExec build() {
    requireNonNull(query, "no query is given");
    String text = written != null ? written : query.toString();
    SparqlQuery bound =
        SparqlQuery.parse(
            text,
            written != null || query.getBaseURI() == null ? IRIs.getBaseStr() : query.getBaseURI());
    for (Map.Entry<Var, Node> parameter : parameters.entrySet()) {
      String name = parameter.getKey().getVarName();
      bound = SparqlQuery.mentions(text, name) ? bound.bind(name, parameter.getValue()) : bound;
    }
    return new JenaQuery(session, query, bound, options, context);
  }
}
