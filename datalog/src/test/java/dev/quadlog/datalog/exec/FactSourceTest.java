package dev.quadlog.datalog.exec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.SourceText;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.AccessPath;
import dev.quadlog.datalog.source.Binding;
import dev.quadlog.datalog.source.FactSource;
import dev.quadlog.datalog.source.FactSources;
import dev.quadlog.datalog.source.Matches;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A source that the planner and the executor know only by its interface. */
class FactSourceTest {
  private final MemoryBudget budget = new MemoryBudget(1 << 26);
  private final Terms terms = new Terms(null, budget);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "next(X, Y), next(Y, Z), start(X)",
        "start(X), next(X, Y), next(Y, Z)",
        "next(Y, Z), next(X, Y), start(X)"
      })
  void isReadOnlyOnceItsInputsAreBound(String body) {
    Program program =
        ProgramParser.parse(
                SourceText.of(
                    "test.dl",
                    "start(1). start(7). q(X, Z) :- %s. @output(\"q\").".formatted(body)))
            .renamePredicates(
                name -> name.text().equals("next") ? new PredicateName.Staged(name) : name);
    FactSources facts = Successors::new;
    Workers workers = new Workers(new Parallelism(3, 1), new Cancellation());
    Planner planner = new Planner(program, facts, true, workers.cancellation());
    Executor executor =
        new Executor(
            new Run(facts, () -> planner, budget, workers, new Measurements()),
            terms,
            new ExpressionCompiler(terms, workers.cancellation()));

    Queue<String> rows = new ConcurrentLinkedQueue<>();
    Consumer<Batch> sink =
        batch ->
            batch.forEach(
                row -> rows.add(TermIds.integerValue(row[0]) + " " + TermIds.integerValue(row[1])));
    executor.drain(planner.plan(program.outputs().get(0)), Batch.unit(), lane -> sink);
    assertThat(rows).containsExactlyInAnyOrder("1 3", "7 9");
  }

  /** Each integer with the next. It claims to be tiny, so only its inputs keep it from a scan. */
  private record Successors(Atom atom) implements FactSource {
    @Override
    public List<Integer> inputs() {
      return List.of(0);
    }

    @Override
    public double rows() {
      return 1;
    }

    @Override
    public double distinct(int column) {
      return 1;
    }

    @Override
    public double cost(List<Integer> known, double lookups) {
      return lookups;
    }

    @Override
    public AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer) {
      return AccessPath.unordered(atom, free, wanted);
    }

    @Override
    public List<Matches> open(AccessPath path, Binding binding, Workers workers) {
      assertThat(binding.isKnown(0)).isTrue();
      return List.of(
          new Matches() {
            private Batch rows;
            private int row;

            @Override
            public void find(Batch input) {
              rows = input;
              row = 0;
            }

            @Override
            public int next(Batch output, int[] origins, int room) {
              int count = 0;
              for (; count < room && row < rows.size(); count++, row++) {
                origins[count] = row;
                output.column(binding.output(1))[count] =
                    TermIds.ofInteger(TermIds.integerValue(binding.value(0, rows, row)) + 1);
              }
              return count;
            }
          });
    }
  }
}
