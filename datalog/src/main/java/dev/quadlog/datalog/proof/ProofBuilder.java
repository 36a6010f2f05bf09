package dev.quadlog.datalog.proof;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Resources;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.maintain.Compiled;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.storage.Snapshot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns the chosen steps into a tree in the program's own words. */
final class ProofBuilder {
  private final Inferences steps;
  private final Search search;
  private final Printer printer;
  private final Set<Atom> shown = new HashSet<>();

  ProofBuilder(Compiled program, Snapshot snapshot, Printer printer, Resources resources) {
    MemoryBudget budget = new MemoryBudget(resources.memoryLimit());
    steps = new Inferences(program.parts(), snapshot, budget, resources.cancellation());
    search = new Search(steps, budget);
    this.printer = printer;
  }

  Proof build(Atom written) {
    Atom fact = written.named(written.predicate().stored());
    if (!steps.holds(fact)) {
      throw new QuadlogException(printer.fact(written) + " is neither loaded nor derived");
    }
    return prove(fact).get(0);
  }

  /** One proof for a fact that can be shown, and otherwise those of its premises. */
  private List<Proof> prove(Atom fact) {
    Inference step = search.stepFor(fact);
    Rule rule = step.rule();
    Optional<String> text = text(fact);
    if (rule != null && !shown.add(fact)) {
      return text.map(t -> leaf(t, "shown above")).stream().toList();
    }
    if (rule == null) {
      return text.map(t -> leaf(t, "loaded")).stream().toList();
    }
    List<Proof> premises = new ArrayList<>();
    step.premises().stream().distinct().forEach(premise -> premises.addAll(prove(premise)));
    step.absent().forEach(atom -> text(atom).ifPresent(t -> premises.add(leaf("not " + t, ""))));
    if (step.partial()) {
      premises.add(leaf("...", "more rows of the aggregate"));
    }
    if (text.isEmpty()
        || (premises.size() == 1
            && premises.get(0).fact().equals(text.get())
            && !rule.origin().isKnown())) {
      return premises;
    }
    Origin origin = rule.origin();
    return List.of(
        new Proof(
            text.get(),
            origin.isKnown() ? origin.place() : "built in",
            rule.isFact() ? "" : origin.text(),
            premises));
  }

  private static Proof leaf(String fact, String reason) {
    return new Proof(fact, reason, "", List.of());
  }

  /** A stored atom as a program would write it, if one could. */
  private Optional<String> text(Atom atom) {
    PredicateName name =
        atom.predicate() instanceof PredicateName.Stored stored
            ? stored.source()
            : atom.predicate();
    while (name instanceof MadeUp copy
        && (copy.role() == Role.RUNNING || copy.role() == Role.ANONYMOUS)) {
      name = requireNonNull(copy.source());
    }
    if (name instanceof PredicateName.Slice || name.equals(Atom.LOADED)) {
      return Optional.of(printer.fact(atom.named(Atom.TRIPLE)));
    }
    // A view is renamed if the program has taken its name.
    boolean writable =
        name instanceof PredicateName.Written
            || name instanceof PredicateName.Statements
            || (name instanceof MadeUp view && view.role() == Role.COPY);
    return writable ? Optional.of(printer.fact(atom.named(name))) : Optional.empty();
  }
}
