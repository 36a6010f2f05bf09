package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.relation.Catalog;
import dev.quadlog.storage.relation.IndexCursor;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The relations in which a store keeps the predicates of its rules. */
record DerivedRelations(Snapshot store) {
  /** Each column leads one order, up to so many. */
  private static final int MAX_ORDERS = 6;

  /** The relation of a part that is no triples or quads, which is created if need be. */
  Relation obtain(Part part) {
    Catalog catalog = store.catalog();
    if (catalog.has(part.relation())) {
      return catalog.get(part.relation());
    }
    int[][] rotations =
        IntStream.range(0, Math.max(1, Math.min(MAX_ORDERS, part.arity)))
            .mapToObj(
                first ->
                    IntStream.range(0, part.arity).map(i -> (first + i) % part.arity).toArray())
            .toArray(int[][]::new);
    return catalog.create(part.relation(), Catalog.NO_PROFILE, rotations);
  }

  /** Creates the relations that a program needs, and drops all others. */
  void fit(Compiled program) {
    Set<String> unused = new HashSet<>(store.catalog().names(StoredFacts.RELATIONS));
    own(program).filter(part -> !unused.remove(part.relation())).forEach(this::obtain);
    // An input that no instance reads yet cannot be read from its file again.
    program
        .base
        .inputs()
        .forEach(
            input -> unused.remove(new Part(input.predicate(), input.arity(), null).relation()));
    unused.forEach(store.catalog()::drop);
  }

  /** Removes all derived facts. */
  void clear(Compiled program) {
    store.inferred().clear();
    own(program).filter(part -> part.stratum != null).forEach(part -> obtain(part).clear());
  }

  private static Stream<Part> own(Compiled program) {
    return program.parts.all().stream().filter(part -> part.stored() instanceof PredicateName.Kept);
  }

  /** The first few facts of an atom's predicate. */
  List<List<Constant>> first(Atom atom, int count) {
    String name = StoredFacts.relationName(atom.predicate(), atom.arity());
    List<List<Constant>> facts = new ArrayList<>();
    if (store.catalog().has(name)) {
      Terms terms = new Terms(store.dictionary(), new MemoryBudget(0));
      IndexCursor cursor = store.catalog().get(name).indexes().get(0).cursor();
      for (boolean more = cursor.seek(new long[0], 0);
          more && facts.size() < count;
          more = cursor.next()) {
        facts.add(
            IntStream.range(0, atom.arity())
                .mapToObj(column -> terms.constant(cursor.get(column)))
                .toList());
      }
    }
    return facts;
  }
}
