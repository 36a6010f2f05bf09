package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.ValueKeys;
import java.util.ArrayList;
import java.util.List;

/**
 * A test that two sides can pass only if they agree on a key. It has one or more cases, each with
 * an expression for the key of either side.
 *
 * @param test the literal, or the conjunct of a condition, that says so
 * @param branches one for each disjunct of the test
 */
record Equation(Literal test, List<Branch> branches) {
  /** The keys of the two sides. A side whose key is an error has no match in this case. */
  record Case(Expression left, Expression right) {}

  /** A pair of rows for which the condition is true agrees in exactly one of the cases. */
  record Branch(Expression condition, List<Case> cases) {
    Branch flipped() {
      return new Branch(
          condition,
          cases.stream().map(c -> new Case(/* left= */ c.right, /* right= */ c.left)).toList());
    }
  }

  List<Case> cases() {
    return branches.stream().flatMap(branch -> branch.cases().stream()).toList();
  }

  /** The same equation with the sides exchanged. */
  Equation flipped() {
    return new Equation(test, branches.stream().map(Branch::flipped).toList());
  }

  List<Variable> leftVariables() {
    return cases().stream().flatMap(each -> each.left().variables()).distinct().toList();
  }

  List<Variable> rightVariables() {
    return cases().stream().flatMap(each -> each.right().variables()).distinct().toList();
  }

  /** The left side's key in the case whose number a variable holds. */
  Expression leftKey(Variable number) {
    List<Case> cases = cases();
    Expression key = cases.get(cases.size() - 1).left();
    for (int i = cases.size() - 2; i >= 0; i--) {
      key = Call.of("if", Call.of("==", number, Constant.integer(i)), cases.get(i).left(), key);
    }
    return cases.size() == 1 ? key : Call.of(ValueKeys.IN_CASE, number, key);
  }

  /** Holds if a case belongs to the first true disjunct, so that no pair is counted twice. */
  Condition isFirstMatch(Variable number) {
    List<Expression> choices = new ArrayList<>();
    int next = 0;
    for (Branch branch : branches) {
      List<Expression> members = new ArrayList<>(List.of(number));
      for (int i = 0; i < branch.cases().size(); i++) {
        members.add(Constant.integer(next++));
      }
      choices.add(Call.of("if", branch.condition(), new Call("in", members), Constant.UNBOUND));
    }
    return new Condition(new Call("coalesce", choices));
  }
}
