package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Soufflé, which compiles a program to C++ and that with {@code -O3}. */
record Souffle(Path compiler) {
  private static final String THREADS = "-j2";

  static Optional<Souffle> onPath() {
    return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder, "souffle"))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst()
        .map(Souffle::new);
  }

  /**
   * Compiles a program and unpacks its inputs, and returns the command that runs it.
   *
   * @param folder where the program's input files are
   * @param out where the command writes {@code answer.csv}
   */
  ProcessBuilder prepare(RuleText program, Path folder, Path work, Path out)
      throws IOException, InterruptedException {
    Path facts = Files.createTempDirectory(work, "souffle");
    for (Map.Entry<String, String> input : program.inputs().entrySet()) {
      Processes.unpack(folder.resolve(input.getValue()), facts.resolve(input.getKey() + ".csv"));
    }
    Path binary = compiled(program.forSouffle(), facts);
    return Processes.command(List.of(binary.toString()), THREADS, "-F", facts, "-D", out);
  }

  /** Compiling takes far longer than running, so binaries are kept by the hash of their text. */
  private Path compiled(String text, Path work) throws IOException, InterruptedException {
    Path cache =
        Path.of(
            System.getProperty("java.io.tmpdir"),
            "quadlog-souffle-" + System.getProperty("user.name"));
    Path binary = cache.resolve(UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString());
    if (!Files.isExecutable(binary)) {
      Path source = Files.writeString(work.resolve("program.dl"), text);
      Path fresh = work.resolve("program");
      // Soufflé generates parallel loops only if it is given several threads when it compiles.
      Processes.output(
          Processes.command(
              List.of(compiler.toString()), THREADS, "--no-preprocessor", "-o", fresh, source));
      Files.createDirectories(cache);
      Files.move(fresh, binary, StandardCopyOption.ATOMIC_MOVE);
    }
    return binary;
  }
}
