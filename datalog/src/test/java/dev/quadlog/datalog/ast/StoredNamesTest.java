package dev.quadlog.datalog.ast;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.source.StoredFacts;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Released stores hold these texts, so they must never change. */
class StoredNamesTest {
  private final PredicateName p = PredicateName.written("p");

  @Test
  void relations() {
    assertThat(
            List.of(
                p.stored(),
                new PredicateName.Input(p).of("set"),
                MadeUp.privateTo("set", p),
                MadeUp.of(Role.RUNNING, MadeUp.of(Role.PARTS, p)),
                MadeUp.of(Role.ANONYMOUS, new Shape(Constant.iri("e:p"), null).predicate()),
                MadeUp.of(Role.CUT)))
        .map(name -> StoredFacts.relationName(name, 2))
        .containsExactly(
            "predicate/p/2",
            "predicate/input.p:set/2",
            "predicate/set:p.own/2",
            "predicate/p.parts.running/2",
            "predicate/triple[<e:p>].anonymous/2",
            "predicate/chase.cut/2");
  }

  @Test
  void skolemFunctions() {
    FunctionName.Existential y = new FunctionName.Existential("set.rule.1", "Y").inInstance("ab");
    assertThat(y.text()).isEqualTo("#!set.rule.1.ab.Y");
    assertThat(y.inventor()).isEqualTo("#!set.rule.1.ab");
    assertThat(new FunctionName.NestedSkolem(y).text()).isEqualTo("#~!set.rule.1.ab.Y");
    assertThat(new FunctionName.PlainSkolem("f").inventor()).isEqualTo("#f");
  }

  @Test
  void freshPredicatesAreNumberedAndKeepTheirSource() {
    Names names = Names.beside(List.of(p));
    List<PredicateName> fresh =
        List.of(names.copy(p), names.predicate(Role.PARTS, p), names.predicate(Role.PARTS, p));
    assertThat(fresh).map(PredicateName::text).containsExactly("p_1", "p.parts", "p.parts_1");
    assertThat(fresh).map(new Program(Map.of(), List.of(), Map.of())::label).containsOnly("p");
  }
}
