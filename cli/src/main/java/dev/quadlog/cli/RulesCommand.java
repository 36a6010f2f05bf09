package dev.quadlog.cli;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Rules;
import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Summaries;
import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.RuleSets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog rules}. */
@Command(
    name = "rules",
    description = "Manage the rules whose consequences a store keeps current.",
    footer = "  quadlog rules add db data/basins.dl",
    subcommands = {RulesCommand.Add.class, RulesCommand.ListAll.class, RulesCommand.Remove.class})
final class RulesCommand {
  private static void report(String action, Quadlog database, long start, Console console) {
    console.say(
        Summaries.ofRules(
            String.format(
                Locale.ROOT, "%s in %.1f s", action, (double) (System.nanoTime() - start) / 1e9),
            Internal.database(database).statistics()));
  }

  /** {@code quadlog rules add}. */
  @Command(
      name = "add",
      description = {
        "Store rules and all that they derive. The store is created if need be.",
        "They replace any rules of the same name."
      },
      footer = "  quadlog rules add db owl2-rl")
  static final class Add implements Task {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
    private Path store = Path.of("");

    @Parameters(
        index = "1",
        paramLabel = "RULES",
        description =
            "rdfs, owl2-rl, owl2-ql, or a file with Datalog or a CONSTRUCT query; - is standard"
                + " input.")
    private String source = "";

    @Option(
        names = "--name",
        paramLabel = "NAME",
        description = "What to call the file's rules. By default, its name without the extension.")
    private @Nullable String name;

    @Mixin private InputText input = new InputText();
    @Mixin private ChaseBound bound = new ChaseBound();
    @Mixin private Limits limits = new Limits();

    @Override
    public void run(Console console, Cancellation cancellation) {
      long start = System.nanoTime();
      Rules rules = Internal.rules(read());
      boolean replaced =
          Internal.create(
              store, database -> database.addRules(rules, limits.options(console, cancellation)));
      try (Quadlog database = Quadlog.open(store)) {
        report((replaced ? "Replaced " : "Added ") + rules.name(), database, start, console);
      }
    }

    private RuleSet read() {
      return InputText.isStandardInput(Path.of(source))
          ? RuleSets.of(
              Objects.requireNonNullElse(name, "stdin"),
              input.read(Path.of(source)),
              bound.maxDepth())
          : RuleSets.find(source, name, input.encoding(), bound.maxDepth());
    }
  }

  /** {@code quadlog rules list}. */
  @Command(
      name = "list",
      description = "Print the names of the stored rule sets, or the text of one.",
      footer = "  quadlog rules list db")
  static final class ListAll implements Task {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
    private Path store = Path.of("");

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "The set to print.")
    private @Nullable String name;

    @Override
    public void run(Console console, Cancellation cancellation) {
      try (Database database = Database.open(store)) {
        List<RuleSet> sets = database.ruleSets();
        if (name == null) {
          sets.forEach(set -> console.print(set.name() + "\n"));
          return;
        }
        RuleSet set = RuleSets.named(name, sets);
        console.print(set.text().text());
        set.includes().values().stream()
            .distinct()
            .forEach(text -> console.print("\n% " + text.name() + "\n" + text.text()));
      }
    }
  }

  /** {@code quadlog rules remove}. */
  @Command(
      name = "remove",
      description = "Remove a rule set, and what only it derives.",
      footer = "  quadlog rules remove db basins")
  static final class Remove implements Task {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
    private Path store = Path.of("");

    @Parameters(index = "1", paramLabel = "NAME", description = "A name that 'rules list' prints.")
    private String name = "";

    @Mixin private Limits limits = new Limits();

    @Override
    public void run(Console console, Cancellation cancellation) {
      long start = System.nanoTime();
      try (Quadlog database = Quadlog.open(store)) {
        String stored = RuleSets.named(name, Internal.database(database).ruleSets()).name();
        database.removeRules(stored, limits.options(console, cancellation));
        report("Removed " + stored, database, start, console);
      }
    }
  }
}
