package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;

/** Writes the archive's man pages, completion script and notices. The build runs it. */
final class Manuals {
  private Manuals() {}

  public static void main(String[] arguments) throws IOException {
    Path root = Path.of(arguments[0]);
    CommandLine quadlog = Main.commandLine(new Main(), "");
    writePages(quadlog, Files.createDirectories(root.resolve("share/man/man1")));
    Files.writeString(
        Files.createDirectories(root.resolve("share/bash-completion/completions"))
            .resolve("quadlog"),
        AutoComplete.bash("quadlog", quadlog));
    Files.writeString(root.resolve("NOTICES.txt"), notices());
  }

  private static void writePages(CommandLine command, Path directory) throws IOException {
    Files.writeString(
        directory.resolve(command.getCommandSpec().qualifiedName("-") + ".1"), page(command));
    for (CommandLine child : command.getSubcommands().values()) {
      writePages(child, directory);
    }
  }

  private static String page(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    String name = spec.qualifiedName("-");
    StringBuilder page =
        new StringBuilder(".TH " + name.toUpperCase(Locale.ROOT) + " 1 \"\" Quadlog\n");
    page.append(".SH NAME\n").append(line(name + " - " + spec.usageMessage().description()[0]));
    page.append(".SH SYNOPSIS\n.ad l\n.nh\n")
        .append(
            line(
                new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF))
                    .synopsis(0)
                    .strip()
                    .replaceAll("\\s+", " ")));
    page.append(".SH DESCRIPTION\n").append(line(spec.usageMessage().description()));
    page.append(".SH OPTIONS\n");
    spec.positionalParameters()
        .forEach(given -> page.append(item(given.paramLabel(), given.description())));
    spec.options()
        .forEach(
            option ->
                page.append(
                    item(
                        String.join(", ", option.names())
                            + (option.arity().max() > 0 ? " " + option.paramLabel() : ""),
                        option.description())));
    page.append(command.getSubcommands().isEmpty() ? "" : ".SH COMMANDS\n");
    command.getSubcommands().values().stream()
        .map(CommandLine::getCommandSpec)
        .forEach(
            child ->
                page.append(
                    item(child.qualifiedName("-") + "(1)", child.usageMessage().description())));
    page.append(".SH EXIT STATUS\n0 when done, 1 on failure, and 2 on wrong usage.\n");
    return page.append(".SH EXAMPLE\n").append(line(spec.usageMessage().footer())).toString();
  }

  private static String item(String name, String[] description) {
    return ".TP\n.B " + line(name) + line(description);
  }

  private static String line(String... parts) {
    return "\\&"
        + String.join(" ", parts)
            .strip()
            .replace("\\", "\\e")
            .replace("-", "\\-")
            .replace("'", "\\(aq")
        + "\n";
  }

  /** Each text once, under the jars that have it. */
  private static String notices() throws IOException {
    Map<String, List<String>> owners = new LinkedHashMap<>();
    for (String path : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (path.endsWith(".jar")) {
        try (ZipFile jar = new ZipFile(path)) {
          for (ZipEntry entry : Collections.list(jar.entries())) {
            if (entry.getName().matches("(?i)(.*[/.])?(licen[sc]e|notice)(\\.txt|\\.md)?")) {
              owners
                  .computeIfAbsent(
                      new String(jar.getInputStream(entry).readAllBytes(), UTF_8).strip(),
                      text -> new ArrayList<>())
                  .add(new File(path).getName());
            }
          }
        }
      }
    }
    return owners.entrySet().stream()
        .map(e -> "==== " + String.join(", ", e.getValue()) + "\n\n" + e.getKey() + "\n")
        .collect(joining("\n"));
  }
}
