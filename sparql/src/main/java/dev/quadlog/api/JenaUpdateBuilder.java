package dev.quadlog.api;

import dev.quadlog.common.Cancellation;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.irix.IRIs;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.UpdateExec;
import org.apache.jena.sparql.exec.UpdateExecBuilder;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.update.Update;
import org.apache.jena.update.UpdateFactory;
import org.apache.jena.update.UpdateRequest;
import org.jspecify.annotations.Nullable;

/** Collects an update request, its parameters and its timeout from a Jena application. */
final class JenaUpdateBuilder implements UpdateExecBuilder {
  private final Supplier<Session> session;
  private final UpdateRequest request = new UpdateRequest();
  private final Map<Var, Node> parameters = new HashMap<>();
  private final Context context = new Context();
  private Options options = Options.DEFAULT;
  private String base = IRIs.getBaseStr();

  /**
   * The whole request as it was written, if it was. Jena does not print every literal as it read
   * it.
   */
  private @Nullable String written;

  JenaUpdateBuilder(Supplier<Session> session) {
    this.session = session;
  }

  @Override
  public UpdateExecBuilder update(UpdateRequest more) {
    base = Objects.requireNonNullElse(more.getBaseURI(), base);
    more.forEach(this::update);
    return this;
  }

  @Override
  public UpdateExecBuilder update(Update operation) {
    written = null;
    request.add(operation);
    return this;
  }

  @Override
  public UpdateExecBuilder update(String text) {
    boolean first = request.getOperations().isEmpty();
    update(UpdateFactory.create(text));
    written = first ? text : null;
    return this;
  }

  @Override
  public UpdateExecBuilder parseCheck(boolean check) {
    return this;
  }

  @Override
  public UpdateExecBuilder set(Symbol symbol, Object value) {
    context.set(symbol, value);
    return this;
  }

  @Override
  public UpdateExecBuilder set(Symbol symbol, boolean value) {
    context.set(symbol, value);
    return this;
  }

  @Override
  public UpdateExecBuilder context(Context more) {
    context.putAll(more);
    return this;
  }

  @Override
  public UpdateExecBuilder substitution(Binding values) {
    values.forEach(parameters::put);
    return this;
  }

  @Override
  public UpdateExecBuilder substitution(Var variable, Node value) {
    parameters.put(variable, value);
    return this;
  }

  @Override
  public UpdateExecBuilder timeout(long time, TimeUnit unit) {
    options = JenaQueryBuilder.withTimeout(time, unit);
    return this;
  }

  @Override
  public UpdateExec build() {
    String text = written != null ? written : request.toString();
    SparqlUpdate bound = SparqlUpdate.parse(text, written != null ? IRIs.getBaseStr() : base);
    for (Map.Entry<Var, Node> parameter : parameters.entrySet()) {
      String name = parameter.getKey().getVarName();
      bound = SparqlQuery.mentions(text, name) ? bound.bind(name, parameter.getValue()) : bound;
    }
    return new Run(session, bound, options, context, new Cancellation());
  }

  private record Run(
      Supplier<Session> session,
      SparqlUpdate update,
      Options options,
      Context context,
      Cancellation cancellation)
      implements UpdateExec {
    @Override
    public void execute() {
      session.get().update(update, options.cancelledBy(cancellation));
    }

    @Override
    public Context getContext() {
      return context;
    }

    @Override
    public void abort() {
      cancellation.cancel("aborted");
    }
  }
}
