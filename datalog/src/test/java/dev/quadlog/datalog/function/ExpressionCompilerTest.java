package dev.quadlog.datalog.function;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.table.Terms;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ExpressionCompilerTest {
  private static final Call UUID = Call.of("struuid", Constant.integer(1));

  private final ExpressionCompiler run = new ExpressionCompiler(terms(), new Cancellation());

  @Test
  void threadsOfOneRunShareTheClock() throws InterruptedException {
    ExpressionCompiler other = run.forThread(terms());
    String first = value(other, Call.of("now"));
    Thread.sleep(5);
    assertThat(value(run, Call.of("now"))).isEqualTo(first);
  }

  @Test
  void onlyThreadsOfOneRunShareRandomValues() {
    assertThat(value(run.forThread(terms()), UUID))
        .isEqualTo(value(run, UUID))
        .isNotEqualTo(value(new ExpressionCompiler(terms(), new Cancellation()), UUID));
  }

  private static String value(ExpressionCompiler compiler, Call call) {
    return compiler.terms().node(compiler.constant(call)).toString();
  }

  private static Terms terms() {
    return new Terms(null, new MemoryBudget(1 << 20));
  }
}
