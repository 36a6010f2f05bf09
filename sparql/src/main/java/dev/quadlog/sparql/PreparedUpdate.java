package dev.quadlog.sparql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.StoredRules;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.maintain.Maintenance;
import dev.quadlog.sparql.translate.Arguments;
import dev.quadlog.sparql.translate.Translation;
import dev.quadlog.sparql.translate.UpdateTranslator;
import dev.quadlog.storage.GraphOperations;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.load.BulkLoader;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermText;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.modify.request.Target;
import org.apache.jena.sparql.modify.request.UpdateAdd;
import org.apache.jena.sparql.modify.request.UpdateBinaryOp;
import org.apache.jena.sparql.modify.request.UpdateCreate;
import org.apache.jena.sparql.modify.request.UpdateData;
import org.apache.jena.sparql.modify.request.UpdateDeleteWhere;
import org.apache.jena.sparql.modify.request.UpdateDropClear;
import org.apache.jena.sparql.modify.request.UpdateLoad;
import org.apache.jena.sparql.modify.request.UpdateModify;
import org.apache.jena.sparql.modify.request.UpdateMove;
import org.apache.jena.update.Update;
import org.apache.jena.update.UpdateRequest;
import org.jspecify.annotations.Nullable;

/** An update request that was parsed and translated, and can run on any store. */
public final class PreparedUpdate {
  /** An operation, with its program unless the store does it directly. */
  private record Operation(Update update, @Nullable Program program) {}

  private final String name;
  private final List<Operation> operations = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  public PreparedUpdate(SourceText text) {
    this(text, Map.of());
  }

  /** The {@code prefixes} need no declaration. */
  public PreparedUpdate(SourceText text, Map<String, String> prefixes) {
    this(text, SparqlParser.update(text, prefixes), Arguments.NONE);
  }

  /** The {@code request} is the parsed {@code text}. */
  public PreparedUpdate(SourceText text, UpdateRequest request, Arguments arguments) {
    name = text.name();
    for (Update update : request) {
      if (update instanceof UpdateLoad
          || update instanceof UpdateCreate
          || update instanceof UpdateDropClear
          || update instanceof UpdateBinaryOp) {
        operations.add(new Operation(update, null));
      } else {
        Translation translation = UpdateTranslator.translate(update, text.base(), arguments);
        operations.add(new Operation(update, translation.program()));
        warnings.addAll(translation.warnings());
      }
    }
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Runs the operations in order, each on the outcome of those before. */
  Edit.Counts apply(
      Store store,
      Transaction transaction,
      StoredRules rules,
      Maintenance maintenance,
      Settings settings) {
    Edit.Counts counts = Edit.Counts.NONE;
    for (int i = 0; i < operations.size(); i++) {
      try {
        counts = counts.plus(apply(operations.get(i), store, transaction, rules, settings));
        maintenance.catchUp();
      } catch (QuadlogException e) {
        throw operations.size() == 1
            ? e
            : new QuadlogException(
                "%s, operation %s: %s".formatted(name, i + 1, e.getMessage()), e);
      }
    }
    return counts;
  }

  private static Edit.Counts apply(
      Operation operation,
      Store store,
      Transaction transaction,
      StoredRules rules,
      Settings settings) {
    Update update = operation.update();
    long before = transaction.statements();
    if (update instanceof UpdateBinaryOp op
        && !op.getSrc().isDefault()
        && !exists(op.getSrc().getGraph(), transaction)) {
      // To go on would empty the destination, for what is likely a mistyped name.
      return refuse("there is no graph <" + op.getSrc().getGraph() + ">", op.isSilent());
    } else if (operation.program() != null) {
      // Data is a list of facts, in which no rewrite finds anything. Only a WHERE sees what is
      // derived.
      Settings fitting =
          (update instanceof UpdateData ? settings.withRewrites(Set.of()) : settings)
              .withInference(
                  settings.inference()
                      && (update instanceof UpdateModify || update instanceof UpdateDeleteWhere));
      return Edit.apply(
          rules.evaluate(Script.of(operation.program()), transaction, fitting),
          transaction,
          settings.cancellation());
    } else if (update instanceof UpdateCreate create && exists(create.getGraph(), transaction)) {
      return refuse("the graph <" + create.getGraph() + "> exists", create.isSilent());
    } else if (update instanceof UpdateLoad load) {
      load(load, new BulkLoader(store, LoadListener.SILENT, settings.cancellation()), transaction);
    } else if (update instanceof UpdateBinaryOp op) {
      return transfer(op, transaction, settings);
    } else if (update instanceof UpdateDropClear clear && clear.isOneGraph()) {
      new GraphOperations(transaction, settings.cancellation())
          .clear(id(clear.getTarget(), transaction));
    } else if (update instanceof UpdateDropClear clear) {
      if (!clear.isAllNamed()) {
        transaction.triples().clear();
      }
      if (!clear.isDefault()) {
        transaction.quads().clear();
      }
    }
    long growth = transaction.statements() - before;
    return new Edit.Counts(Math.max(0, -growth), Math.max(0, growth));
  }

  /** ADD, COPY or MOVE. */
  private static Edit.Counts transfer(
      UpdateBinaryOp op, Transaction transaction, Settings settings) {
    if (op.getSrc().equals(op.getDest())) {
      return Edit.Counts.NONE;
    }
    GraphOperations graphs = new GraphOperations(transaction, settings.cancellation());
    long from = id(op.getSrc(), transaction);
    long to =
        op.getDest().isDefault()
            ? TermIds.DEFAULT_GRAPH
            : transaction.dictionary().add(named(op.getDest().getGraph()));
    long deleted = op instanceof UpdateAdd ? 0 : graphs.clear(to);
    long inserted = graphs.add(from, to);
    return new Edit.Counts(deleted + (op instanceof UpdateMove ? graphs.clear(from) : 0), inserted);
  }

  /** {@link TermIds#NONE} for a name that the store has never seen. */
  private static long id(Target graph, Snapshot snapshot) {
    return graph.isDefault()
        ? TermIds.DEFAULT_GRAPH
        : snapshot.dictionary().find(TermText.of(named(graph.getGraph())));
  }

  private static Node named(Node graph) {
    if (!graph.isURI()) {
      throw new QuadlogException("<_:" + graph.getBlankNodeLabel() + "> is not the IRI of a graph");
    }
    return graph;
  }

  private static void load(UpdateLoad load, BulkLoader loader, Transaction transaction) {
    try {
      String graph = load.getDest() == null ? null : load.getDest().getURI();
      loader.load(
          List.of(
              RdfInput.of(
                  file(load.getSource()),
                  new RdfInput.Options(null, load.getSource(), graph, null, false))),
          transaction);
    } catch (QuadlogException e) {
      // SILENT forgives a document that cannot be read, and not a store that is half written.
      if (!load.isSilent() || loader.hasWritten()) {
        throw e;
      }
    }
  }

  private static Path file(String iri) {
    if (!iri.matches("(?is)file:(///|/(?!/)).*")) {
      throw new QuadlogException("cannot load <" + iri + ">: LOAD reads local files only");
    }
    try {
      return Path.of(
          URLDecoder.decode(iri.replaceFirst("(?i)^file:(//)?", "").replace("+", "%2B"), UTF_8));
    } catch (IllegalArgumentException e) {
      throw new QuadlogException("cannot load <" + iri + ">: it is not the IRI of a file", e);
    }
  }

  private static boolean exists(Node graph, Snapshot snapshot) {
    long id = snapshot.dictionary().find(TermText.of(named(graph)));
    return id != TermIds.NONE && snapshot.quads().mayHold(snapshot.quads().everything(), 3, id, id);
  }

  private static Edit.Counts refuse(String reason, boolean silent) {
    if (!silent) {
      throw new QuadlogException(reason);
    }
    return Edit.Counts.NONE;
  }
}
