package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_FixedLength;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Mod;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_OneOrMoreN;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrMoreN;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.jspecify.annotations.Nullable;

/**
 * Property paths. Links, inverses and sequences become atoms of the rule at hand, and every other
 * path a predicate from its start to its end.
 *
 * <p>A path of length zero links each node of the active graph to itself, and so it does a constant
 * at one of its ends, in the graph or not. Such constants are therefore handed down.
 */
final class Paths {
  private static final int MAX_REPETITIONS = 256;

  /** The constants at the ends of a path, if any. */
  private record Ends(@Nullable Term start, @Nullable Term end) {

    Ends inverse() {
      return new Ends(end, start);
    }

    Ends first() {
      return new Ends(start, null);
    }

    Ends last() {
      return new Ends(null, end);
    }
  }

  private record Request(Path path, Ends ends, Scope scope) {}

  private final ProgramBuilder program;
  private final Variable from;
  private final Variable to;
  private final Map<Request, Solutions> translated = new HashMap<>();

  Paths(ProgramBuilder program) {
    this.program = program;
    from = program.fresh("From");
    to = program.fresh("To");
  }

  /** Adds a path between two terms to a body. */
  Body match(Body body, Term start, Path path, Term end, Scope scope) {
    Ends ends =
        new Ends(start instanceof Constant ? start : null, end instanceof Constant ? end : null);
    return step(body, start, path, end, ends, scope);
  }

  private Body step(Body body, Term start, Path path, Term end, Ends ends, Scope scope) {
    if (path instanceof P_Path0 link) {
      Term property = program.term(link.getNode());
      return body.match(
          link.isForward()
              ? scope.triple(start, property, end)
              : scope.triple(end, property, start));
    }
    if (path instanceof P_Inverse inverse) {
      return step(body, end, inverse.getSubPath(), start, ends.inverse(), scope);
    }
    if (path instanceof P_Seq sequence) {
      Variable via = program.fresh("Via");
      program.nested(() -> step(body, start, sequence.getLeft(), via, ends.first(), scope));
      return program.nested(() -> step(body, via, sequence.getRight(), end, ends.last(), scope));
    }
    Request request = new Request(path, ends, scope);
    Solutions solutions = translated.get(request);
    if (solutions == null) {
      solutions = define(path, ends, scope);
      translated.put(request, solutions);
    }
    return read(body, start, solutions, end);
  }

  private Solutions define(Path path, Ends ends, Scope scope) {
    Scope set = scope.withBag(false);
    if (path instanceof P_Alt) {
      return alternatives(path, ends, scope);
    } else if (path instanceof P_NegPropSet negated) {
      return negated(negated, scope);
    } else if (path instanceof P_ZeroOrOne optional) {
      return program.add(zero("maybe", ends, set), whole(optional.getSubPath(), ends, set));
    } else if (path instanceof P_OneOrMore1 plus) {
      return closure(plus.getSubPath(), ends, set);
    } else if (path instanceof P_ZeroOrMore1 star) {
      Solutions plus = closure(star.getSubPath(), ends, set);
      return program.add(zero("star", ends, set), program.body().read(plus));
    } else if (path instanceof P_FixedLength fixed) {
      return repeat(fixed.getSubPath(), fixed.getCount(), fixed.getCount(), ends, scope);
    } else if (path instanceof P_Mod range) {
      return repeat(range.getSubPath(), Math.max(0, range.getMin()), range.getMax(), ends, scope);
    } else if (path instanceof P_ZeroOrMoreN star) {
      return repeat(star.getSubPath(), 0, -1, ends, scope);
    } else if (path instanceof P_OneOrMoreN plus) {
      return repeat(plus.getSubPath(), 1, -1, ends, scope);
    }
    throw ProgramBuilder.unsupported("the path " + path);
  }

  /**
   * One rule for each alternative.
   *
   * <pre>
   * alt(X, Y) :- p(X, Y).
   * alt(X, Y) :- q(X, Y).
   * </pre>
   */
  private Solutions alternatives(Path path, Ends ends, Scope scope) {
    Deque<Path> choices = new ArrayDeque<>();
    Path rest = path;
    for (; rest instanceof P_Alt alternative; rest = alternative.getLeft()) {
      choices.push(alternative.getRight());
    }
    choices.push(rest);
    Solutions alt = declare("alt", scope);
    for (Path choice : scope.bag() ? choices : new LinkedHashSet<>(choices)) {
      program.add(alt, whole(choice, ends, scope));
    }
    return alt;
  }

  /**
   * A rule for each direction that has members.
   *
   * <pre>
   * other(X, Y) :- triple(X, P, Y), !in(P, forward members).
   * other(X, Y) :- triple(Y, P, X), !in(P, inverse members).
   * </pre>
   */
  private Solutions negated(P_NegPropSet path, Scope scope) {
    Solutions other = declare("other", scope);
    Variable property = program.fresh("Property");
    for (boolean forward : List.of(true, false)) {
      List<Node> members = forward ? path.getFwdNodes() : path.getBwdNodes();
      if (!members.isEmpty() || (forward && path.getNodes().isEmpty())) {
        List<Expression> arguments = new ArrayList<>(List.of(property));
        members.forEach(member -> arguments.add(program.term(member)));
        Atom triple = forward ? scope.triple(from, property, to) : scope.triple(to, property, from);
        program.add(
            other, program.body().match(triple).and(Condition.of("!", new Call("in", arguments))));
      }
    }
    return other;
  }

  /**
   * The transitive closure, which is always a set.
   *
   * <pre>
   * plus(X, Y) :- p(X, Y).
   * plus(X, Z) :- plus(X, Y), p(Y, Z).
   * </pre>
   */
  private Solutions closure(Path path, Ends ends, Scope set) {
    Ends origin = ends.start() != null ? ends.first() : ends.last();
    Solutions link = program.add(declare("step", set), whole(path, origin, set));
    Solutions plus = program.add(declare("plus", set), program.body().read(link));
    Variable via = program.fresh("Via");
    return program.add(plus, read(read(program.body(), from, plus, via), via, link, to));
  }

  /**
   * Walks of {@code least} to {@code most} steps, or of any greater length if that is negative. A
   * bounded length counts like the sequences that it abbreviates.
   *
   * <pre>
   * upto0(X, X) :- subjectOrObject(X).
   * upto1(X, X) :- subjectOrObject(X).
   * upto1(X, Z) :- p(X, Y), upto0(Y, Z).
   * times(X, Z) :- p(X, Y), upto1(Y, Z).       for p{1,2}
   * </pre>
   */
  private Solutions repeat(Path path, long least, long most, Ends ends, Scope scope) {
    if (Math.max(least, most) > MAX_REPETITIONS || (most >= 0 && most < least)) {
      throw new QuadlogException(
          "the repetitions of a path must be an ascending range within 0 to " + MAX_REPETITIONS);
    }
    if (most == 0) {
      return zero("zero", ends, scope);
    }
    Solutions result = least == 0 && most > 0 ? zero("upto", ends, scope) : declare("times", scope);
    if (most == 1 || (most < 0 && least == 0)) {
      return program.add(result, whole(most == 1 ? path : new P_ZeroOrMore1(path), ends, scope));
    }
    Path rest = new P_Mod(path, Math.max(0, least - 1), most < 0 ? P_Mod.UNSET : most - 1);
    return program.add(result, whole(new P_Seq(path, rest), ends, scope));
  }

  /** A new predicate that has the paths of length zero. */
  private Solutions zero(String role, Ends ends, Scope scope) {
    Solutions zero = declare(role, scope);
    Term constant = ends.start() != null ? ends.start() : ends.end();
    Term node = constant != null ? constant : from;
    Body body =
        constant != null
            ? program.body().within(scope)
            : program.body().within(scope).match(scope.node(from));
    return program.add(zero, v -> v.equals(from) || v.equals(to) ? node : v, body);
  }

  private Body whole(Path path, Ends ends, Scope scope) {
    return step(program.body(), from, path, to, ends, scope);
  }

  private Body read(Body body, Term start, Solutions path, Term end) {
    return body.read(path, v -> v.equals(from) ? start : v.equals(to) ? end : v);
  }

  private Solutions declare(String role, Scope scope) {
    List<Variable> columns = Solutions.union(List.of(from, to), scope.variables());
    return program.declare(role, columns, columns, scope.bag());
  }
}
