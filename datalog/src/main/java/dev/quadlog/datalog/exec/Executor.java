package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.BatchExpression;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.function.RangeFilter;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Scan;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.source.Binding;
import dev.quadlog.datalog.source.Matches;
import dev.quadlog.datalog.source.ScanGuide;
import dev.quadlog.datalog.source.TableMatches;
import dev.quadlog.datalog.table.Adjacency;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.datalog.table.TupleSet;
import dev.quadlog.storage.value.ExactNumber;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Makes the steps for one thread's work on the plans of a {@link Run}. A table that is filled whole
 * is shared by the run, and one that is filled on demand belongs to its executor.
 */
public final class Executor {
  /** The tables of a recursion, by predicate. */
  private record Component(Map<PredicateName, Table> tables) {}

  final Run run;
  final Terms terms;
  final ExpressionCompiler expressions;
  final MemoryBudget budget;
  final Workers workers;
  final Cancellation cancellation;
  private final IdentityHashMap<Source, TableSupplier> onDemand = new IdentityHashMap<>();
  private final IdentityHashMap<Scan, Cutoff> cutoffs = new IdentityHashMap<>(1);

  /** The rows that this executor's steps have given, as a measure of work. */
  long work;

  public Executor(Run run, Terms terms, ExpressionCompiler expressions) {
    this.run = run;
    this.terms = terms;
    this.expressions = expressions;
    budget = run.budget;
    workers = run.workers;
    cancellation = workers.cancellation();
  }

  /** An executor for another thread. */
  Executor fork() {
    return fork(workers.threads());
  }

  /** One of so many further executors, which divide the room for decoded terms. */
  Executor fork(int among) {
    Terms own = terms.fork(among);
    return new Executor(run, own, expressions.forThread(own));
  }

  /** A step that runs a plan on the rows that it is fed, on its caller's thread. */
  public Step prepare(Pipeline plan) {
    return prepare(plan, Map.of());
  }

  Chain prepare(Pipeline plan, Map<PredicateName, Table> locals) {
    List<Step> steps = new ArrayList<>();
    for (int i = 0; i < plan.stages().size(); i++) {
      steps.add(step(plan, i, locals));
    }
    return chain(steps, plan.stages());
  }

  /** Starts a plan that has no input. No helper is at work once a call of the step has returned. */
  public Step start(Pipeline plan) {
    Step step = prepare(plan);
    step.feed(Batch.unit());
    return step;
  }

  /**
   * Starts a plan that has no input, and lets helpers compute rows ahead of the reader.
   *
   * @param beforeFirstHelper must see to it that the workers are closed before what they read is
   */
  public Step stream(Pipeline plan, Runnable beforeFirstHelper) {
    if (!divides(plan)
        || (plan.stages().size() == 1
            && !(plan.stages().get(0).operator() instanceof Operator.Union))) {
      return start(plan);
    }
    Step step = new Exchange(plan, this, beforeFirstHelper);
    step.feed(Batch.unit());
    return step;
  }

  private boolean divides(Pipeline plan) {
    return workers.threads() > 1 && Morsels.canDivide(plan);
  }

  /** Runs a plan to its end. Each thread that takes part has a sink, and all those are returned. */
  public <T extends Consumer<Batch>> List<T> drain(
      Pipeline plan, Batch input, Function<Executor, T> sinks) {
    if (!divides(plan) || input.size() != 1) {
      T sink = sinks.apply(this);
      prepare(plan).drain(input, sink);
      return List.of(sink);
    }
    List<T> used = Collections.synchronizedList(new ArrayList<>());
    Workers.Job job = workers.job();
    Morsels morsels = new Morsels(plan, this, job::recruit);
    job.run(
        number -> {
          Executor lane = number == 0 ? this : fork();
          T sink = sinks.apply(lane);
          used.add(sink);
          Step steps = morsels.start(lane);
          for (Batch batch = steps.next(); batch != null; batch = steps.next()) {
            sink.accept(batch);
          }
        });
    return used;
  }

  /** The terms as this executor's thread decodes them. */
  public Terms terms() {
    return terms;
  }

  /** A sink for this thread that adds to a set. */
  public Consumer<Batch> adding(Table table) {
    HashedRows buffers = new HashedRows();
    return rows -> table.addAll(rows, buffers, !workers.isAlone());
  }

  /**
   * Fills the table of a source that has no keys, and those of the rest of its recursion.
   *
   * @param account is charged for these tables, and the run's budget for all that helps to fill
   *     them
   */
  public Map<PredicateName, Table> fill(
      Source source, PredicateName predicate, MemoryBudget account) {
    if (source instanceof Source.Recursive recursive) {
      return new Recursion(recursive, this, account).complete();
    }
    return Map.of(predicate, fill(source, account));
  }

  private Table fill(Source source, MemoryBudget account) {
    if (source instanceof Source.Facts given) {
      Table table = new Table(given.facts().get(0).arity(), account);
      given.facts().forEach(fact -> table.append(ids(fact)));
      return table;
    }
    Source.Derived derived = (Source.Derived) source;
    Table table = new Table(derived.pipeline().output().size(), account);
    Function<Executor, Consumer<Batch>> sinks =
        lane -> derived.deduplicate() ? lane.adding(table) : table::appendAll;
    drain(derived.pipeline(), Batch.unit(), sinks);
    return table;
  }

  /** The run's table for a source that has no keys. */
  Table whole(Source source, PredicateName predicate) {
    return source instanceof Source.Recursive
        ? requireNonNull(
            run.once(source, Component.class, () -> new Component(fill(source, predicate, budget)))
                .tables()
                .get(predicate))
        : run.once(source, Table.class, () -> fill(source, budget));
  }

  long[] ids(Atom fact) {
    return fact.arguments().stream().mapToLong(term -> terms.id((Constant) term)).toArray();
  }

  /** Joins steps. The first of them are measured as these stages. */
  Chain chain(List<Step> steps, List<Pipeline.Stage> stages) {
    Chain chain = new Chain(steps, this);
    if (run.measurements.isOn()) {
      IntStream.range(0, stages.size())
          .forEach(i -> run.measurements.add(stages.get(i), () -> chain.effort(i)));
    }
    return chain;
  }

  Step step(Pipeline plan, int position, Map<PredicateName, Table> locals) {
    Operator operator = plan.stages().get(position).operator();
    Extension.Layouts layouts = Extension.Layouts.of(plan, position);
    if (operator instanceof Operator.IndexJoin join) {
      List<JoinStep> places =
          open(join, layouts).stream().map(matches -> new JoinStep(layouts, matches)).toList();
      return places.size() == 1 ? places.get(0) : new UnionStep(places);
    } else if (operator instanceof Operator.HashJoin join) {
      return hashJoin(join, layouts, locals);
    } else if (operator instanceof Operator.Intersect both) {
      long bytes = (long) ((both.first().rows() + both.second().rows()) * Adjacency.BYTES_PER_PAIR);
      return run.once(both, Boolean.class, () -> budget.hasRoom(bytes))
          ? new IntersectStep(layouts, both, this)
          : prepare(both.joins());
    } else if (operator instanceof Operator.Cycle cycle) {
      return new CycleStep(cycle, this);
    } else if (operator instanceof Operator.Union union) {
      return new UnionStep(union.branches().stream().map(this::prepare).toList());
    } else if (operator instanceof Operator.Apply apply) {
      return new ApplyStep(layouts, apply, prepare(apply.inner()));
    } else if (operator instanceof Operator.Filter filter) {
      return filter(filter.test(), layouts);
    } else if (operator instanceof Operator.Assign assign) {
      return Sieve.assign(
          layouts, assign.target(), expressions.compile(assign.value(), layouts.input()));
    } else if (operator instanceof Operator.Multiply multiply) {
      return Sieve.multiply(
          layouts, () -> run.once(multiply, Long.class, () -> count(multiply.count())));
    } else if (operator instanceof Operator.Distinct distinct) {
      return new DistinctStep(layouts, distinct, new TupleSet(distinct.key().size(), budget), this);
    } else if (operator instanceof Operator.Group group) {
      return GroupStep.of(group, layouts.output(), this);
    } else if (operator instanceof Operator.CountValues count) {
      return countValues(count, layouts);
    } else if (operator instanceof Operator.Count count) {
      return new CountStep(count, layouts.output(), this);
    } else if (operator instanceof Operator.Running running) {
      BatchExpression argument =
          expressions.compile(running.aggregation().argument(), layouts.input());
      return new RunningStep(layouts, running, argument, terms, budget);
    } else if (operator instanceof Operator.Sort sort) {
      return new SortStep(sort, this);
    } else if (operator instanceof Operator.Slice slice) {
      return SliceStep.over(prepare(slice.child()), slice, budget);
    }
    return Sieve.project(layouts, ((Operator.Project) operator).constants(), terms);
  }

  /** The matches in each place that has facts of a stored atom. */
  List<Matches> open(Operator.IndexJoin join, Extension.Layouts layouts) {
    Binding binding = layouts.bind(join.atom(), terms);
    Scan scan = join.scan();
    return run.facts
        .of(join.atom())
        .open(join.path(), scan == null ? binding : binding.guidedBy(guide(scan)), workers);
  }

  private ScanGuide guide(Scan scan) {
    RangeFilter filter = new RangeFilter(scan.conditions(), expressions);
    if (scan.direction() == Scan.Direction.ANY) {
      return new ScanGuide(filter::around, false, scan.samples());
    }
    Cutoff cutoff = cutoff(scan);
    return new ScanGuide(
        id -> filter.around(id).and(cutoff.around(id, terms)),
        scan.direction() == Scan.Direction.DESCENDING,
        false);
  }

  /** Where a sort tells its scan which rows it still wants. */
  Cutoff cutoff(Scan scan) {
    return cutoffs.computeIfAbsent(scan, unused -> new Cutoff());
  }

  private Step filter(Literal test, Extension.Layouts layouts) {
    List<Variable> layout = layouts.input();
    return test instanceof Equality same
        ? Sieve.same(
            layouts,
            expressions.compile(same.target(), layout),
            expressions.compile(same.value(), layout))
        : Sieve.filter(layouts, expressions.compile(((Condition) test).expression(), layout));
  }

  /** The number that a count without a key gives. It has no row for zero. */
  private long count(Pipeline count) {
    Batch row = start(count).next();
    return row == null
        ? 0
        : terms.value(row.column(0)[0]).as(ExactNumber.class).value().longValueExact();
  }

  private Step countValues(Operator.CountValues count, Extension.Layouts layouts) {
    OptionalLong values =
        run.facts
            .of(count.atom())
            .exactDistinct(count.atom().arguments().indexOf(count.variable()));
    return values.isPresent()
        ? Sieve.project(
            layouts, Map.of(layouts.output().get(0), Constant.integer(values.getAsLong())), terms)
        : GroupStep.of(count.scan(), layouts.output(), this);
  }

  private Step hashJoin(
      Operator.HashJoin join, Extension.Layouts layouts, Map<PredicateName, Table> locals) {
    Source source = join.source();
    Binding binding = layouts.bind(join.atom(), terms);
    Function<Batch, Table> tables;
    if (source instanceof Source.Local) {
      Table table = requireNonNull(locals.get(join.atom().predicate()));
      tables = rows -> table;
    } else if (source.keys().isEmpty()) {
      tables = rows -> whole(source, join.atom().predicate());
    } else {
      Batch keys = new Batch(source.keys().size());
      tables = rows -> onDemand(source).demand(binding.values(source.keys(), rows, keys));
    }
    return new JoinStep(layouts, new TableMatches(tables, binding, join.matches(), workers));
  }

  private TableSupplier onDemand(Source source) {
    TableSupplier supplier = onDemand.get(source);
    if (supplier == null) {
      supplier =
          source instanceof Source.Recursive recursive
              ? new Recursion(recursive, this, budget)
              : new Memo((Source.Derived) source, this);
      onDemand.put(source, supplier);
    }
    return supplier;
  }
}
