package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Failures;
import dev.quadlog.storage.Format;
import dev.quadlog.storage.Store;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The {@code quadlog} command. */
@Command(
    name = "quadlog",
    description = "An RDF store and Datalog database. STORE is a directory.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    footerHeading = "%nExample:%n",
    footer = "  quadlog query db --load data/rivers.ttl -f data/downstream.rq")
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          LoadCommand.class,
          QueryCommand.class,
          UpdateCommand.class,
          TranslateCommand.class,
          ExplainCommand.class,
          DatalogCommand.class,
          RulesCommand.class,
          WhyCommand.class,
          ShellCommand.class,
          ServeCommand.class,
          StatsCommand.class,
          DumpCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          CheckCommand.class,
          CompactCommand.class);

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show a stack trace with an error.")
  boolean verbose;

  Main() {}

  public static void main(String[] arguments) throws InterruptedException {
    // Libraries follow the locale in changing case and in formatting, where data must not.
    Locale.setDefault(Locale.ROOT);
    Thread lmdb = opensNoStore(arguments) ? null : Store.prepareAhead();

    Main main = new Main();
    Console console = new Console();
    CommandLine line =
        commandLine(main, arguments.length > 0 ? arguments[0] : "")
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setParameterExceptionHandler((error, unused) -> wrongUsage(error, console))
            .setExecutionStrategy(parsed -> main.execute(parsed, console));
    int status = line.execute(arguments);
    // An exit halfway through would leave the unpacked files behind.
    if (lmdb != null) {
      lmdb.join();
    }
    System.exit(status);
  }

  /** Such a command has better use for a core than loading LMDB. */
  private static boolean opensNoStore(String[] arguments) {
    return arguments.length > 0
        && List.of("datalog", "translate").contains(arguments[0])
        && Arrays.stream(arguments).noneMatch(argument -> argument.startsWith("--store"));
  }

  /**
   * Reading a command's annotations takes time, so the others are left out if {@code name} is one.
   */
  static CommandLine commandLine(Main main, String name) {
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                type ->
                    type.getSimpleName().equalsIgnoreCase(name + "Command")
                        && name.matches("[a-z]+"))
            .toList();
    CommandLine line = new CommandLine(main);
    (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
    return line;
  }

  private int execute(ParseResult parsed, Console console) {
    if (CommandLine.printHelpIfRequested(parsed)) {
      return CommandLine.ExitCode.OK;
    }
    List<CommandLine> commands = parsed.asCommandLineList();
    CommandLine command = commands.get(commands.size() - 1);
    if (!(command.getCommand() instanceof Task task)) {
      command.usage(System.err);
      return CommandLine.ExitCode.USAGE;
    }
    OptionSpec threads = command.getParseResult().matchedOption(ThreadsOption.NAME);
    if (threads != null) {
      console.useThreads(threads.<Integer>getValue());
    }
    Optional<Throwable> failure = Supervisor.run(task, console);
    if (failure.orElse(null) instanceof ParameterException usage) {
      return wrongUsage(usage, console);
    }
    failure.ifPresent(cause -> Failures.report(cause, console, verbose));
    return failure.isEmpty() ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
  }

  private static int wrongUsage(ParameterException error, Console console) {
    console.say("quadlog: " + error.getMessage());
    console.say("See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return CommandLine.ExitCode.USAGE;
  }

  /** The version in the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "quadlog "
            + Main.class.getPackage().getImplementationVersion()
            + " (store format "
            + Format.VERSION
            + ")"
      };
    }
  }
}
