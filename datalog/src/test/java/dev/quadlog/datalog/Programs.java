package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;

/** Runs programs that are given as text. */
final class Programs {
  static final String PREFIX = "@prefix : <http://e/> .\n";

  private Programs() {}

  /** Settings under which a handful of rows is cut into morsels for several threads. */
  static Settings crowded() {
    return Settings.of(new Cancellation()).withParallelism(new Parallelism(3, 1));
  }

  static Program parse(String text) {
    return ProgramParser.parse(SourceText.of("test.dl", text));
  }

  /** The rows of the first output, as they come. */
  static List<String> run(String text) {
    Evaluation evaluation = evaluate(SourceText.of("test.dl", PREFIX + text));
    evaluation.check();
    return lines(evaluation);
  }

  static Evaluation evaluate(SourceText text) {
    return new Evaluation(
        ProgramParser.read(text).script(Map.of()), null, Settings.of(new Cancellation()));
  }

  static List<String> run(Program program, Snapshot snapshot, Settings settings) {
    return lines(new Evaluation(program, snapshot, settings));
  }

  static List<String> lines(Evaluation evaluation) {
    Rows rows = evaluation.rows(evaluation.outputs().get(0));
    List<String> lines = new ArrayList<>();
    while (rows.next()) {
      lines.add(line(IntStream.range(0, rows.columns().size()).mapToObj(rows::get)));
    }
    return lines;
  }

  static String line(Stream<Node> terms) {
    PrefixMap prefixes = PrefixMapFactory.create(Map.of("", "http://e/"));
    return terms
        .map(term -> term == null ? "-" : term.isBlank() ? "_" : NodeFmtLib.str(term, prefixes))
        .collect(joining(" "));
  }

  static void insert(Store store, Collection<Atom> triples) {
    try (Transaction transaction = store.write()) {
      triples.forEach(triple -> change(transaction, triple, Relation::insert));
      transaction.commit();
    }
  }

  static void change(Transaction transaction, Atom fact, BiConsumer<Relation, long[]> change) {
    change.accept(
        fact.arity() == 3 ? transaction.triples() : transaction.quads(),
        fact.arguments().stream()
            .mapToLong(t -> transaction.dictionary().add(((Constant) t).node()))
            .toArray());
  }
}
