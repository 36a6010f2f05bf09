package dev.quadlog.datalog.lower;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.NullFlow;
import dev.quadlog.datalog.analysis.Wards;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.function.Nulls;
import dev.quadlog.datalog.optimise.PushFilters;
import dev.quadlog.datalog.optimise.Simplify;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Makes an endless chase finite without losing a certain answer. Nulls get a name only down to the
 * depth that the program's joins need. Beside that, each warded predicate has a twin for its facts
 * with <em>anonymous</em> nulls, which mean "some value" within one fact, and so are few and never
 * joined.
 *
 * <pre>
 * p(Y, Z) :- p(X, Y).  =>  p(Y, Z) :- p(X, Y), depth(Y) &lt; k, Z = #z(Y).
 *                          p.anonymous(Y, Z) :- p(X, Y), Z = an anonymous null other than Y.
 * </pre>
 *
 * <p>Each of these is there once more with the ward read from the twin. docs/existentials.md shows
 * why the result is sound, complete and finite.
 */
public final class FoldChase {
  /** Holds if a bound has kept a value from being invented. */
  public static final PredicateName CUT = MadeUp.of(Role.CUT);

  public static final String CUT_WARNING =
      "--max-depth has cut the chase short: answers may be missing and, where rules negate or"
          + " aggregate, wrong";

  /**
   * A program whose chase ends.
   *
   * @param depths how deeply each endless inventor's nulls are nested in it; empty if the program
   *     was finite, or was cut
   */
  public record Finite(Program program, Map<String, Integer> depths) {}

  private final Wards wards;
  private final Map<String, Integer> depths = new TreeMap<>();

  private FoldChase(Wards wards) {
    this.wards = wards;
  }

  static Finite apply(Program source, OptionalInt bound, Predicate<PredicateName> mayBeWarded) {
    if (!mayBeEndless(source)) {
      return new Finite(source, Map.of());
    }
    // A test such as isIRI counts for most where the value is first matched.
    Program program =
        PushFilters.apply(source)
            .mapRules(rule -> rule.aggregates() ? rule : Simplify.resolveEqualities(rule));
    NullFlow flow = new NullFlow(program);
    if (flow.isFinite()) {
      return new Finite(source, Map.of());
    }
    FoldChase pass;
    try {
      pass = new FoldChase(new Wards(program, flow, mayBeWarded));
    } catch (QuadlogException refusal) {
      return new Finite(cut(program, flow, bound.orElseThrow(() -> refusal)), Map.of());
    }
    List<Rule> twins = new ArrayList<>();
    return new Finite(program.mapRules(rule -> pass.fold(rule, twins)).plus(twins), pass.depths);
  }

  private static boolean mayBeEndless(Program program) {
    Dependencies dependencies = new Dependencies(program);
    return program
        .rules()
        .anyMatch(
            rule ->
                dependencies.isRecursive(rule.predicate()) && !NullFlow.skolems(rule).isEmpty());
  }

  private Rule fold(Rule rule, List<Rule> twins) {
    Rule named = rule;
    for (Call skolem : NullFlow.skolems(rule)) {
      OptionalInt depth = wards.depth(skolem);
      if (depth.isPresent()) {
        depths.put(NullFlow.inventor(skolem), depth.getAsInt());
        named = limit(named, skolem, depth.getAsInt());
      }
    }
    if (!wards.carries(rule)) {
      return named;
    }
    Optional<Atom> ward = wards.ward(rule);
    if (ward.isPresent()) {
      Rule fromTwin = named.replace(ward.get(), List.of(twin(ward.get())));
      Call hasAnonymous = new Call(Nulls.ANY_ANONYMOUS, List.copyOf(rule.head().arguments()));
      twins.add(fromTwin.with(Condition.of("!", hasAnonymous)));
      twins.add(fromTwin.with(new Condition(hasAnonymous)).withHead(twin(rule.head())));
    }
    if (!named.equals(rule)) {
      Rule anonymous = anonymous(rule);
      twins.add(anonymous);
      ward.ifPresent(atom -> twins.add(anonymous.replace(atom, List.of(twin(atom)))));
    }
    return named;
  }

  /** The rule with anonymous nulls for its existential variables. */
  private static Rule anonymous(Rule rule) {
    List<Equality> inventions =
        rule.inventions().stream().filter(e -> ((Call) e.value()).isExistential()).toList();
    List<Term> others = new ArrayList<>(rule.head().arguments());
    inventions.forEach(invention -> others.removeAll(List.of(invention.target())));
    Rule result = rule.withHead(twin(rule.head()));
    for (Equality invention : inventions) {
      result =
          result.replace(
              invention,
              List.of(
                  new Equality(
                      invention.target(), new Call(Nulls.OTHER_ANONYMOUS, List.copyOf(others)))));
      others.add(invention.target());
    }
    return result;
  }

  private static Atom twin(Atom atom) {
    return atom.named(MadeUp.of(Role.ANONYMOUS, atom.predicate()));
  }

  /** Lets a Skolem term be made only down to a depth. */
  private static Rule limit(Rule rule, Call skolem, int depth) {
    Condition shallow =
        Condition.of("<", new Call(Nulls.DEPTH, skolem.arguments()), Constant.integer(depth));
    // The test comes first, so that no null is made in vain.
    Rule limited =
        rule.withBody(
            Stream.concat(Stream.of(shallow), rule.body().stream().filter(l -> !l.equals(shallow)))
                .toList());
    return limited.mapCalls(
        call ->
            call.name() instanceof FunctionName.Skolem name && name.equals(skolem.name())
                ? call.named(new FunctionName.NestedSkolem(name))
                : call);
  }

  /** Stops all endless inventors at a depth, and notes whether that has stopped any. */
  private static Program cut(Program program, NullFlow flow, int depth) {
    List<Rule> notes = new ArrayList<>();
    Program limited =
        program.mapRules(
            rule -> {
              Rule result = rule;
              for (Call skolem : NullFlow.skolems(rule)) {
                result = flow.isEndless(skolem) ? limit(result, skolem, depth) : result;
              }
              List<Literal> limits =
                  result.body().subList(0, result.body().size() - rule.body().size());
              if (!limits.isEmpty()) {
                List<Literal> body =
                    new ArrayList<>(result.body().subList(limits.size(), result.body().size()));
                body.removeIf(Aggregation.class::isInstance);
                body.add(
                    Condition.of(
                        "!",
                        Call.all(limits.stream().map(l -> ((Condition) l).expression()).toList())));
                notes.add(new Rule(Atom.of(CUT), body, rule.origin()));
              }
              return result;
            });
    List<Output> outputs = new ArrayList<>(program.outputs());
    outputs.add(new Output(CUT, List.of()));
    return limited.plus(notes).withOutputs(outputs);
  }
}
