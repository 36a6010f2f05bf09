package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A predicate that should have no facts.
 *
 * @param predicate it has facts exactly if the witness's head has
 * @param witness a rule whose positive atoms show what is wrong; without any, its head does
 * @param fatal whether a fact is an error, or only a warning
 */
public record Check(PredicateName predicate, Rule witness, String message, boolean fatal) {
  /** The outputs that must be kept for the check. */
  public Stream<Output> outputs() {
    Output facts = new Output(witness.predicate(), Output.numbered(witness.head().arity()));
    return predicate.equals(witness.predicate())
        ? Stream.of(facts)
        : Stream.of(new Output(predicate, List.of()), facts);
  }

  public Check renamePredicates(UnaryOperator<PredicateName> names) {
    return new Check(names.apply(predicate), witness.renamePredicates(names), message, fatal);
  }

  /** The atoms that hold if the witness derives a fact with these terms. */
  public List<Atom> evidence(List<Constant> fact) {
    List<Term> columns = witness.head().arguments();
    return witness.all(Atom.class).stream()
        .map(atom -> atom.substitute(v -> fact.get(columns.indexOf(v))))
        .toList();
  }
}
