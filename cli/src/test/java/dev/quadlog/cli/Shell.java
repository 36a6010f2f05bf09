package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** Runs the launcher as a user does, in a directory of the test's. */
record Shell(Path directory, Path launcher, Map<String, String> environment) {
  static final Path HOME = Path.of("..").toAbsolutePath().normalize();

  /** A process that has ended. */
  record Result(int status, String out, String err) {}

  private static Path archive;

  /** A process that has started, and the files that get its output. */
  record Job(Process process, Path out, Path err) {
    Result await() throws IOException, InterruptedException {
      try {
        process.getOutputStream().close();
        assertThat(process.waitFor(3, TimeUnit.MINUTES)).as("it ends").isTrue();
        return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
      } finally {
        process.destroyForcibly();
      }
    }

    Job type(String text) throws IOException {
      process.getOutputStream().write(text.getBytes(UTF_8));
      process.getOutputStream().flush();
      return this;
    }
  }

  /**
   * A shell whose launcher runs the jar that this build has made. It is a copy, so that it starts
   * no second build in the checkout.
   */
  static Shell in(Path directory) throws IOException {
    Path home = checkout(directory.resolve("my tools"));
    Path classes = sharedArchive();
    Files.createSymbolicLink(home.resolve("cli/target").resolve(classes.getFileName()), classes);
    PathUtils.copyDirectory(HOME.resolve("data"), directory.resolve("data"));
    Path link = Files.createSymbolicLink(directory.resolve("link"), Path.of("my tools/quadlog"));
    return new Shell(directory, link, Map.of());
  }

  private static Path checkout(Path home) throws IOException {
    Path target = Files.createDirectories(home.resolve("cli/target"));
    Files.copy(
        HOME.resolve("quadlog"), home.resolve("quadlog"), StandardCopyOption.COPY_ATTRIBUTES);
    for (String built : List.of("quadlog.jar", "lib")) {
      Files.createSymbolicLink(target.resolve(built), HOME.resolve("cli/target").resolve(built));
    }
    for (String module : List.of("storage", "datalog", "sparql", "cli")) {
      Files.createDirectories(home.resolve(module + "/src/main"));
      Files.createFile(home.resolve(module + "/pom.xml"));
    }
    Files.createFile(home.resolve("pom.xml"));
    Files.createFile(target.resolve("launcher.stamp"));
    return home;
  }

  /** The launcher takes seconds to make its archive of classes, so it makes one for all tests. */
  private static synchronized Path sharedArchive() throws IOException {
    if (archive == null) {
      Path home = HOME.resolve("cli/target/test-checkout");
      if (Files.exists(home)) {
        PathUtils.deleteDirectory(home);
      }
      new Shell(checkout(home), home.resolve("quadlog"), Map.of())
          .start("--version")
          .process()
          .onExit()
          .join();
      try (DirectoryStream<Path> made =
          Files.newDirectoryStream(home.resolve("cli/target"), "*.jsa")) {
        archive = made.iterator().next();
      }
      assertThat(archive).isNotEmptyFile();
    }
    return archive;
  }

  Shell with(String variable, String value) {
    return new Shell(directory, launcher, Map.of(variable, value));
  }

  Job start(String... arguments) throws IOException {
    return startCommand(
        Stream.concat(Stream.of(launcher.toString()), Stream.of(arguments)).toList());
  }

  Job startCommand(List<String> command) throws IOException {
    Path out = Files.createTempFile(directory, "out", "");
    Path err = Files.createTempFile(directory, "err", "");
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    // These processes end before the optimising compiler could pay for its time.
    builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    builder.environment().putAll(environment);
    return new Job(
        builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
  }

  Result run(String... arguments) throws IOException, InterruptedException {
    return start(arguments).await();
  }

  /** The output of a command that must succeed. */
  String out(String... arguments) throws IOException, InterruptedException {
    Result result = run(arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return result.out();
  }
}
