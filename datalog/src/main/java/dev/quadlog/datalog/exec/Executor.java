package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Evaluator;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.function.Truth;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Adjacency;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Makes the steps for the plans of one run. They share its tables. */
public final class Executor {
  private final StoredFacts facts;
  private final Terms terms;
  private final MemoryBudget budget;
  private final Cancellation cancellation;
  private final ExpressionCompiler expressions;
  private final IdentityHashMap<Source, TableSource> sources = new IdentityHashMap<>();
  private final IdentityHashMap<Pipeline.Stage, Supplier<Effort>> counters =
      new IdentityHashMap<>();
  private boolean measuring;

  public Executor(StoredFacts facts, Terms terms, MemoryBudget budget, Cancellation cancellation) {
    this.facts = facts;
    this.terms = terms;
    this.budget = budget;
    this.cancellation = cancellation;
    expressions = new ExpressionCompiler(terms, cancellation);
  }

  /** A step that runs a plan on the rows that it is fed. */
  public Step prepare(Pipeline plan) {
    return chain(plan, Map.of());
  }

  /** Starts a plan that has no input. */
  public Step start(Pipeline plan) {
    Step step = prepare(plan);
    step.feed(Batch.unit());
    return step;
  }

  /** Fills the table of a source that has no keys, and those of the rest of its recursion. */
  Map<PredicateName, Table> fill(Source source, PredicateName predicate, MemoryBudget account) {
    Map<PredicateName, Table> tables = new HashMap<>();
    if (source instanceof Source.Derived derived) {
      Table table = new Table(derived.pipeline().output().size(), account);
      TableSource.drain(prepare(derived.pipeline()), Batch.unit(), table, derived.deduplicate());
      tables.put(predicate, table);
    } else {
      fixpoint((Source.Recursive) source, tables, account).saturate();
    }
    return tables;
  }

  private Fixpoint fixpoint(
      Source.Recursive source, Map<PredicateName, Table> tables, MemoryBudget account) {
    source.arities().forEach((name, width) -> tables.put(name, new Table(width, account)));
    return new Fixpoint(source, tables, pipeline -> chain(pipeline, tables), budget);
  }

  /** Keeps the rows and times of the plans that start from now on. */
  public void measure() {
    measuring = true;
  }

  /** What a stage has done so far, if its plan was measured. */
  public Optional<Effort> work(Pipeline.Stage stage) {
    return Optional.ofNullable(counters.get(stage)).map(Supplier::get);
  }

  private Chain chain(Pipeline pipeline, Map<PredicateName, Table> locals) {
    List<Step> steps = new ArrayList<>();
    List<Variable> layout = pipeline.input();
    for (Pipeline.Stage stage : pipeline.stages()) {
      steps.add(step(stage.operator(), new Extension.Layouts(layout, stage.output()), locals));
      layout = stage.output();
    }
    Chain chain = new Chain(steps, measuring, cancellation);
    if (measuring) {
      IntStream.range(0, steps.size())
          .forEach(i -> counters.put(pipeline.stages().get(i), () -> chain.work(i)));
    }
    return chain;
  }

  private Step step(
      Operator operator, Extension.Layouts layouts, Map<PredicateName, Table> locals) {
    if (operator instanceof Operator.IndexJoin join) {
      return lookUp(join, layouts);
    } else if (operator instanceof Operator.HashJoin join) {
      return new HashJoinStep(layouts, join, source(join, locals), terms, cancellation);
    } else if (operator instanceof Operator.Intersect both) {
      return budget.hasRoom(
              (long) ((both.first().rows() + both.second().rows()) * Adjacency.BYTES_PER_PAIR))
          ? new IntersectStep(layouts, both, scan -> chain(scan, locals), budget, cancellation)
          : chain(both.joins(), locals);
    } else if (operator instanceof Operator.Cycle cycle) {
      return new CycleStep(cycle, scan -> chain(scan, locals), budget, cancellation);
    } else if (operator instanceof Operator.Union union) {
      return new UnionStep(union.branches().stream().map(b -> chain(b, locals)).toList());
    } else if (operator instanceof Operator.Apply apply) {
      return new ApplyStep(layouts, apply, chain(apply.inner(), locals));
    } else if (operator instanceof Operator.Filter filter) {
      return Sieve.filter(layouts, test(filter.test(), layouts.input()), cancellation);
    } else if (operator instanceof Operator.Assign assign) {
      Evaluator value = expressions.compile(assign.value(), layouts.input());
      return Sieve.assign(layouts, assign.target(), value, cancellation);
    } else if (operator instanceof Operator.Distinct distinct) {
      return new DistinctStep(layouts, distinct, budget);
    } else if (operator instanceof Operator.Group group) {
      return new GroupStep(
          group,
          layouts.output(),
          chain(group.child(), locals),
          expressions,
          terms,
          budget,
          cancellation);
    } else if (operator instanceof Operator.Count count) {
      return new CountStep(
          count, layouts.output(), scan -> chain(scan, locals), terms, budget, cancellation);
    } else if (operator instanceof Operator.Running running) {
      Evaluator argument = expressions.compile(running.aggregation().argument(), layouts.input());
      return new RunningStep(layouts, running, argument, terms, budget);
    } else if (operator instanceof Operator.Sort sort) {
      return new SortStep(sort, chain(sort.child(), locals), terms, budget, cancellation);
    } else if (operator instanceof Operator.Slice slice) {
      return SliceStep.over(chain(slice.child(), locals), slice, budget);
    }
    return Sieve.project(layouts, ((Operator.Project) operator).constants(), terms);
  }

  /** Joins with each place that has facts of a stored atom. */
  private Step lookUp(Operator.IndexJoin join, Extension.Layouts layouts) {
    Atom atom = join.atom();
    List<Step> places = new ArrayList<>();
    facts.layers(atom).forEach(layer -> places.add(new IndexJoinStep(layouts, join, layer, terms)));
    Operator.HashJoin hashed =
        new Operator.HashJoin(
            atom, new Source.Local(atom.predicate()), join.width() == join.prefix());
    facts
        .tables(atom)
        .forEach(
            table ->
                places.add(new HashJoinStep(layouts, hashed, () -> table, terms, cancellation)));
    return places.size() == 1 ? places.get(0) : new UnionStep(places);
  }

  private Evaluator test(Literal test, List<Variable> layout) {
    if (test instanceof Equality equality) {
      Evaluator target = expressions.compile(equality.target(), layout);
      Evaluator value = expressions.compile(equality.value(), layout);
      return (Evaluator.Test) (rows, row) -> Truth.of(target.id(rows, row) == value.id(rows, row));
    }
    return expressions.compile(((Condition) test).expression(), layout);
  }

  private TableSource source(Operator.HashJoin join, Map<PredicateName, Table> locals) {
    if (join.source() instanceof Source.Local local) {
      return () -> requireNonNull(locals.get(local.predicate()));
    }
    TableSource source = sources.get(join.source());
    if (source == null) {
      source = open(join.source(), join.atom().arity());
      sources.put(join.source(), source);
    }
    return source;
  }

  private TableSource open(Source source, int arity) {
    if (source instanceof Source.Derived derived) {
      return new Memo(derived, chain(derived.pipeline(), Map.of()), budget);
    }
    if (source instanceof Source.Recursive recursive) {
      return fixpoint(recursive, new HashMap<>(), budget);
    }
    Table table = new Table(arity, budget);
    for (Atom fact : ((Source.Facts) source).facts()) {
      table.append(fact.arguments().stream().mapToLong(t -> terms.id((Constant) t)).toArray());
    }
    return () -> table;
  }
}
