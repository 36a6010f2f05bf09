package dev.quadlog.sparql;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.Transform;
import org.apache.jena.sparql.algebra.TransformCopy;
import org.apache.jena.sparql.algebra.Transformer;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DynamicDatasets;
import org.apache.jena.sparql.core.Substitute;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.main.OpExecutor;
import org.apache.jena.sparql.engine.main.QC;
import org.apache.jena.sparql.engine.ref.EvaluatorFactory;
import org.apache.jena.sparql.engine.ref.QueryEngineRef;
import org.apache.jena.sparql.engine.ref.RefEval;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.modify.TemplateLib;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_FixedLength;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Link;
import org.apache.jena.sparql.path.P_Mod;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.util.Context;

/**
 * The slow twin: Jena's reference engine, which evaluates the algebra bottom-up as it stands. It is
 * mended where it departs from the W3C's text; {@link QueriesTest} has a case for each.
 */
final class JenaTwin {
  private JenaTwin() {}

  static List<String> answer(Query query, DatasetGraph dataset) {
    Context context = ARQ.getContext().copy();
    QC.setFactory(context, Substitution::new);
    Op op = Transformer.transform(new Mend(), Algebra.compile(query));
    QueryIterator solutions =
        QueryEngineRef.getFactory()
            .create(
                op,
                query.hasDatasetDescription()
                    ? DynamicDatasets.dynamicDataset(query.getDatasetDescription(), dataset, false)
                    : dataset,
                BindingFactory.root(),
                context)
            .iterator();
    if (query.isConstructType()) {
      Set<Triple> triples = new HashSet<>();
      TemplateLib.calcTriples(query.getConstructTemplate().getTriples(), solutions)
          .forEachRemaining(triples::add);
      return triples.stream()
          .filter(
              triple ->
                  triple.isConcrete()
                      && !triple.getSubject().isLiteral()
                      && triple.getPredicate().isURI())
          .map(
              triple ->
                  Answers.line(
                      Stream.of(triple.getSubject(), triple.getPredicate(), triple.getObject())))
          .toList();
    }
    List<String> lines = new ArrayList<>();
    List<Var> variables = query.isSelectType() ? query.getProjectVars() : List.of();
    solutions.forEachRemaining(
        solution -> lines.add(Answers.line(variables.stream().map(solution::get))));
    return query.isAskType() ? lines.stream().distinct().toList() : lines;
  }

  private static final class Mend extends TransformCopy {
    /** Jena looks for the starts of an inverted sequence at the wrong link. */
    @Override
    public Op transform(OpPath op) {
      TriplePath triple = op.getTriplePath();

      return new OpPath(
          new TriplePath(
              triple.getSubject(),
              invertLinks(spellOut(triple.getPath()), false),
              triple.getObject()));
    }

    /** SPARQL has no repetitions, so they are compared with the paths that they abbreviate. */
    private static Path spellOut(Path path) {
      if (path instanceof P_FixedLength fixed) {
        return times(fixed.getSubPath(), fixed.getCount());
      } else if (path instanceof P_Mod range && range.getMax() < 0) {
        return new P_Seq(
            times(range.getSubPath(), range.getMin()), new P_ZeroOrMore1(range.getSubPath()));
      } else if (path instanceof P_Mod range) {
        return LongStream.rangeClosed(Math.max(0, range.getMin()), range.getMax())
            .mapToObj(count -> times(range.getSubPath(), count))
            .reduce(P_Alt::new)
            .orElseThrow();
      }
      return path;
    }

    private static Path times(Path path, long count) {
      return Stream.generate(() -> path)
          .limit(count)
          .reduce(P_Seq::new)
          .orElse(new P_ZeroOrOne(new P_Link(NodeFactory.createURI("e:none"))));
    }

    private static Path invertLinks(Path path, boolean inverse) {
      if (path instanceof P_Inverse inner) {
        return invertLinks(inner.getSubPath(), !inverse);
      } else if (path instanceof P_Path2 pair) {
        Path left = invertLinks(pair.getLeft(), inverse);
        Path right = invertLinks(pair.getRight(), inverse);
        return pair instanceof P_Alt
            ? new P_Alt(left, right)
            : inverse ? new P_Seq(right, left) : new P_Seq(left, right);
      } else if (path instanceof P_OneOrMore1 plus) {
        return new P_OneOrMore1(invertLinks(plus.getSubPath(), inverse));
      }
      return inverse ? new P_Inverse(path) : path;
    }

    /** Jena's table for the empty pattern loses rows in an OPTIONAL that has only a FILTER. */
    @Override
    public Op transform(OpTable table) {
      return table.isJoinIdentity() ? new OpBGP() : table;
    }
  }

  /** Jena hands EXISTS to its main engine, which hides the outer solution from parts of a join. */
  private static final class Substitution extends OpExecutor {
    Substitution(ExecutionContext context) {
      super(context);
    }

    @Override
    protected QueryIterator exec(Op pattern, QueryIterator outer) {
      Binding solution = outer.next();
      // Substitute leaves the conditions of OPTIONAL out.
      Transform conditions =
          new TransformCopy() {
            @Override
            public Op transform(OpLeftJoin join, Op left, Op right) {
              ExprList exprs = join.getExprs();
              return OpLeftJoin.createLeftJoin(
                  left, right, exprs == null ? null : exprs.copySubstitute(solution));
            }
          };
      Op substituted = Transformer.transform(conditions, Substitute.substitute(pattern, solution));
      outer.close();
      return RefEval.eval(EvaluatorFactory.create(execCxt), substituted).iterator(execCxt);
    }
  }
}
