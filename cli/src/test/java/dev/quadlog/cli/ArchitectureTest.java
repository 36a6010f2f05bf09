package dev.quadlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.quadlog.api.Internal;
import java.util.List;
import org.apache.jena.sparql.algebra.Algebra;
import org.junit.jupiter.api.Test;

/** The boundaries between the modules, and between the product and Jena. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.quadlog");

  @Test
  void dependenciesRunOneWay() {
    forbid("dev.quadlog.common..", "dev.quadlog.storage..", "dev.quadlog.datalog..");
    forbid("dev.quadlog.storage..", "dev.quadlog.datalog..", "org.apache.jena.query..");
    forbid(
        "dev.quadlog.datalog..",
        "dev.quadlog.sparql..",
        "org.apache.jena.sparql.algebra..",
        "org.apache.jena.sparql.syntax..");
    forbid("dev.quadlog.sparql..", "dev.quadlog.api..", "dev.quadlog.cli..", "picocli..");
  }

  /** Each package is a slice, so a cycle through a module's root package counts too. */
  @Test
  void packagesHaveNoCycle() {
    SlicesRuleDefinition.slices()
        .matching("dev.quadlog.(**)")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void nothingInDatalogImportsItsFacade() {
    forbid("dev.quadlog.datalog.*..", "dev.quadlog.datalog");
  }

  @Test
  void theApiShowsNoInternalType() {
    assertThat(
            PRODUCT.stream()
                .filter(
                    type ->
                        type.getPackageName().equals("dev.quadlog.api")
                            && type.getModifiers().contains(JavaModifier.PUBLIC)
                            && !type.isEquivalentTo(Internal.class))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getName))
        .contains("dev.quadlog.api.Results")
        .noneMatch(name -> name.matches("dev\\.quadlog\\.(?!api\\.).*"));
  }

  @Test
  void lmdbStaysInStorage() {
    for (String module : List.of("datalog", "sparql", "cli")) {
      forbid(
          "dev.quadlog." + module + "..",
          "org.lmdbjava..",
          "org.agrona..",
          "dev.quadlog.storage.lmdb..");
    }
  }

  @Test
  void theCommandLineSeesNoIdsOrPlans() {
    forbid(
        "dev.quadlog.cli..",
        "dev.quadlog.storage.term..",
        "dev.quadlog.storage.relation..",
        "dev.quadlog.datalog.source..",
        "dev.quadlog.datalog.table..",
        "dev.quadlog.datalog.plan..",
        "dev.quadlog.datalog.exec..");
  }

  @Test
  void jenaNeverAnswersAQuery() {
    String engines =
        "org\\.apache\\.jena\\.(reasoner|ontology|tdb2|rdfs|rdf\\.model|query\\.QueryExecution"
            + "|update\\.Update(Action|Exec|Processor)|sparql\\.(engine\\.(?!binding\\.)"
            + "|exec\\.(?!RowSet)|path\\.(eval|PathLib)|algebra\\.optimize|pfunction"
            + "|core\\.DatasetGraph)).*";
    // The connection implements Jena's interfaces, and copies graphs in and out.
    String connection = "dev\\.quadlog\\.api\\.Jena.*";
    ArchRuleDefinition.noClasses()
        .that()
        .haveNameNotMatching(connection)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(engines)
        .check(PRODUCT);
    ArchRuleDefinition.noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*(ExecDataset|QueryEngine|UpdateEngine|RDFLinkDataset).*")
        .check(PRODUCT);
    ArchRuleDefinition.noClasses()
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "it is in Algebra, and does more than compile",
                call ->
                    call.getTargetOwner().isEquivalentTo(Algebra.class)
                        && !call.getName().equals("compile")))
        .check(PRODUCT);
  }

  private static void forbid(String from, String... targets) {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(targets)
        .check(PRODUCT);
  }
}
