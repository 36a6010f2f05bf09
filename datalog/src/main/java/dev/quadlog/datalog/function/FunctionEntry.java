package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one function: its arity, what the analyses need, and its code. Unless its
 * entry says otherwise, a function is pure, is not monotonic and ignores labelled nulls.
 */
public final class FunctionEntry {
  /** As the greatest number of arguments, it allows any number. */
  static final int MANY = Integer.MAX_VALUE;

  /** Makes the evaluator for one call of a function. */
  @FunctionalInterface
  interface Code {
    Evaluator compile(CallSite site);
  }

  /** An argument that must be a constant, and what a message calls it. */
  private record ConstantArgument(int position, String description) {}

  private final int least;
  private final int most;
  private final Code code;
  private Purity purity = Purity.PURE;
  private Monotonicity monotonicity = Monotonicity.NONE;
  private NullHandling nulls = NullHandling.IGNORES;
  private NumericResult numbers = NumericResult.ANY;
  private Inspects inspects = Inspects.ANYTHING;
  private boolean readsTexts;
  private @Nullable ConstantArgument constant;

  private FunctionEntry(int least, int most, Code code) {
    this.least = least;
    this.most = most;
    this.code = code;
  }

  static FunctionEntry function(int arity, Code code) {
    return new FunctionEntry(arity, arity, code);
  }

  static FunctionEntry function(int least, int most, Code code) {
    return new FunctionEntry(least, most, code);
  }

  // The following methods complete an entry before its family hands it out.

  FunctionEntry with(Purity other) {
    purity = other;
    return this;
  }

  FunctionEntry with(Monotonicity other) {
    monotonicity = other;
    return this;
  }

  FunctionEntry with(NullHandling other) {
    nulls = other;
    return this;
  }

  FunctionEntry with(NumericResult other) {
    numbers = other;
    return this;
  }

  FunctionEntry with(Inspects other) {
    inspects = other;
    return this;
  }

  /** The function visits the dictionary for its arguments. */
  FunctionEntry readingTexts() {
    readsTexts = true;
    return this;
  }

  FunctionEntry withConstant(int position, String description) {
    constant = new ConstantArgument(position, description);
    return this;
  }

  Inspects inspects() {
    return inspects;
  }

  boolean readsTexts() {
    return readsTexts;
  }

  public Purity purity() {
    return purity;
  }

  public Monotonicity monotonicity() {
    return monotonicity;
  }

  public NullHandling nulls() {
    return nulls;
  }

  public NumericResult numbers() {
    return numbers;
  }

  /** What is wrong with the arguments of a call, if anything. A message uses the given name. */
  Optional<String> fault(Call call, String name) {
    int count = call.arguments().size();
    if (count < least || count > most) {
      return Optional.of("the function " + name + " does not take " + count + " arguments");
    }
    if (constant != null
        && constant.position() < count
        && !(call.argument(constant.position()) instanceof Constant)) {
      return Optional.of(constant.description() + " of " + name + " must be a constant");
    }
    return Optional.empty();
  }

  Evaluator compile(CallSite site) {
    return code.compile(site);
  }
}
