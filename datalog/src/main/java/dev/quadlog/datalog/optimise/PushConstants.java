package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Moves the constants of an atom into the rules that it reads. Recursion is left to magic sets.
 *
 * <pre>
 * q(Y) :- p(:a, Y).            q(Y) :- p_1(Y).
 * p(X, Y) :- e(X, Y).     =>   p_1(Y) :- e(X, Y), X = :a.
 * </pre>
 */
final class PushConstants {
  private PushConstants() {}

  static Program apply(Program program) {
    if (program
        .references()
        .map(Reference::atom)
        .allMatch(atom -> atom.isStored() || atom.columns(Constant.class::isInstance).isEmpty())) {
      return program;
    }
    Dependencies dependencies = new Dependencies(program);
    return Specialiser.apply(
        program,
        (reference, unused, counted) -> {
          Atom atom = reference.atom();
          int inputs = reference instanceof OuterJoin join ? join.inputCount() : atom.arity();
          boolean recursive = dependencies.isRecursive(atom.predicate());
          Map<Integer, Constant> constants = new TreeMap<>();
          List<Integer> columns = new ArrayList<>();
          for (int column = 0; column < atom.arity(); column++) {
            if (!recursive && column < inputs && atom.argument(column) instanceof Constant value) {
              constants.put(column, value);
            } else {
              columns.add(column);
            }
          }
          boolean bag = program.definition(atom.predicate()).bag();
          return new Specialiser.Version(atom.predicate(), constants, columns, bag);
        });
  }
}
