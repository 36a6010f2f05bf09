package dev.quadlog.sparql;

import java.util.ArrayList;
import java.util.List;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.TransformCopy;
import org.apache.jena.sparql.algebra.Transformer;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.ref.QueryEngineRef;

/** The slow twin: Jena's reference engine, which evaluates the algebra bottom-up as it stands. */
final class JenaTwin {
  private JenaTwin() {}

  /** Jena's table for the empty pattern loses rows in an OPTIONAL that has only a FILTER. */
  private static final class EmptyPattern extends TransformCopy {
    @Override
    public Op transform(OpTable table) {
      return table.isJoinIdentity() ? new OpBGP() : table;
    }
  }

  static List<String> answer(Query query, DatasetGraph dataset) {
    QueryIterator solutions =
        QueryEngineRef.getFactory()
            .create(
                Transformer.transform(new EmptyPattern(), Algebra.compile(query)),
                dataset,
                BindingFactory.root(),
                ARQ.getContext().copy())
            .iterator();
    List<String> lines = new ArrayList<>();
    List<Var> variables = query.isSelectType() ? query.getProjectVars() : List.of();
    solutions.forEachRemaining(
        solution -> lines.add(Answers.line(variables.stream().map(solution::get))));
    return query.isAskType() ? lines.stream().distinct().toList() : lines;
  }
}
