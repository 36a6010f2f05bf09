package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ordinary Datalog programs as whole processes, from files to a file, beside Soufflé. */
final class ProgramBenchmark {
  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final int RUNS = 3;
  private static final int SHUFFLES = 3;

  /** A shorter time counts as this one in the ratio, since it is mostly the start of a JVM. */
  private static final double LEAST_MILLIS = 1500;

  private record Answer(long rows, long digest) {}

  private final Path folder;
  private final Path work;
  private final Path out;
  private final RuleText program;

  /** The published answer, or else that of the first run, with which all others must agree. */
  private @Nullable Answer expected;

  private boolean right = true;

  private ProgramBenchmark(Path folder, Path work) throws IOException {
    this.folder = folder;
    this.work = work;
    out = Files.createTempDirectory(work, "out");
    program = new RuleText(Files.readString(folder.resolve("program.dl")));
    Path published = folder.resolve("expected.tsv");
    if (Files.exists(published)) {
      String[] cells = Files.readAllLines(published).get(1).split("\t", -1);
      expected = new Answer(Long.parseLong(cells[1]), Long.parseLong(cells[2]));
    }
  }

  static boolean run(Path suites, Path work) throws IOException, InterruptedException {
    Optional<Souffle> souffle = Souffle.onPath();
    if (souffle.isEmpty()) {
      Report.print("There is no `souffle` on the PATH, so Quadlog runs alone.%n");
    }
    List<Path> folders = new ArrayList<>();
    try (Stream<Path> shared = Files.list(suites.resolve("programs"))) {
      shared.filter(Files::isDirectory).sorted().forEach(folders::add);
    }
    folders.addAll(GeneratedPrograms.write(work));
    Report.header(
        "ms",
        List.of(
            "rows", "Soufflé", "Quadlog", "Quadlog / Soufflé", "shuffled", "shuffled / written"));
    boolean right = true;
    double logarithms = 0;
    for (Path folder : folders) {
      ProgramBenchmark benchmark = new ProgramBenchmark(folder, work);
      logarithms += Math.log(benchmark.report(souffle));
      right &= benchmark.right;
    }
    if (souffle.isPresent()) {
      Report.print(
          "%nQuadlog takes %s times Soufflé's time by geometric mean. A time under %.1f s counts as"
              + " that, and an unfinished run as its limit.",
          Report.ratio(Math.exp(logarithms / folders.size())), LEAST_MILLIS / 1000);
    }
    return right;
  }

  /** Prints the program's row, and returns the ratio of Quadlog's time to Soufflé's. */
  private double report(Optional<Souffle> souffle) throws IOException, InterruptedException {
    Sample peer =
        souffle.isPresent()
            ? measure(souffle.get().prepare(program, folder, work, out))
            : new Sample(Double.NaN, 0, "-");
    Sample written = measure(quadlog(folder));
    Sample shuffled = worstShuffle();
    right = written.isRight() && shuffled.isRight();
    double ratio = Math.max(written.median(), LEAST_MILLIS) / Math.max(peer.median(), LEAST_MILLIS);
    Report.row(
        folder.getFileName().toString(),
        List.of(
            expected == null ? "-" : String.format(Locale.ROOT, "%,d", expected.rows()),
            peer,
            written,
            Report.ratio(ratio),
            shuffled,
            Report.ratio(shuffled, written)));
    return ratio;
  }

  private Sample worstShuffle() throws IOException, InterruptedException {
    Path copy = Files.createTempDirectory(work, "shuffled");
    for (String file : program.inputs().values()) {
      Files.copy(folder.resolve(file), copy.resolve(file));
    }
    Sample worst = new Sample(0, 0, "");
    for (int seed = 1; seed <= SHUFFLES; seed++) {
      Files.writeString(copy.resolve("program.dl"), program.shuffled(seed).text());
      Sample sample = measure(quadlog(copy));
      if (!sample.remark().isEmpty()) {
        return sample;
      }
      worst = sample.median() > worst.median() ? sample : worst;
    }
    return worst;
  }

  private ProcessBuilder quadlog(Path programFolder) {
    return Processes.quadlog(
        Server.HEAP, "datalog", programFolder.resolve("program.dl"), "--out", out);
  }

  /** Times a command, and stops at the first run that gives no answer or a wrong one. */
  private Sample measure(ProcessBuilder command) throws IOException, InterruptedException {
    Path file = out.resolve("answer.csv");
    List<Double> times = new ArrayList<>();
    while (times.size() < RUNS) {
      Files.deleteIfExists(file);
      long start = System.nanoTime();
      Process process = command.redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
      if (!process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS)) {
        process.destroyForcibly().waitFor();
        return Sample.unfinished(LIMIT);
      }
      times.add(Processes.millisSince(start));
      if (process.exitValue() != 0) {
        return Sample.FAILED;
      }
      Answer answer = read(file);
      if (expected == null) {
        expected = answer;
      } else if (!expected.equals(answer)) {
        return Sample.WRONG;
      }
    }
    return Sample.of(times);
  }

  /** No value in these programs has a comma or a quote, so no cell is quoted. */
  private static Answer read(Path file) throws IOException {
    Digest digest = new Digest();
    try (Stream<String> lines = Files.lines(file)) {
      lines.forEach(line -> digest.addLine(line.replace(',', '\t')));
    }
    return new Answer(digest.rows(), digest.sum());
  }
}
