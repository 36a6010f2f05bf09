package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.storage.load.Decompression;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Starts what is measured. */
final class Processes {
  static final Path HOME = Path.of(System.getProperty("quadlog.home", "."));

  private Processes() {}

  /** The launcher, as a user runs it. */
  static ProcessBuilder quadlog(String heap, Object... arguments) {
    ProcessBuilder process = command(List.of(HOME.resolve("quadlog").toString()), arguments);
    process.environment().put("JAVA_OPTS", heap);
    return process;
  }

  /** A JVM with the benchmark's class path, the launcher's collector and no logging. */
  static ProcessBuilder java(String main, String heap, Object... arguments) {
    return command(
        List.of(
            jdkTool("java"),
            heap,
            "-XX:+UseParallelGC",
            "-Dslf4j.provider=org.slf4j.nop.NOPServiceProvider",
            "-Dslf4j.internal.verbosity=ERROR",
            "-cp",
            System.getProperty("java.class.path"),
            main),
        arguments);
  }

  static String jdkTool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  static ProcessBuilder command(List<String> start, Object... arguments) {
    return new ProcessBuilder(
            Stream.concat(start.stream(), Arrays.stream(arguments).map(Object::toString)).toList())
        .redirectError(ProcessBuilder.Redirect.INHERIT);
  }

  /** The output of a process that must succeed. */
  static String output(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command.command() + " failed");
    }
    return output;
  }

  static double millis(ProcessBuilder command) throws IOException, InterruptedException {
    long start = System.nanoTime();
    output(command);
    return millisSince(start);
  }

  static double millisSince(long start) {
    return (double) (System.nanoTime() - start) / 1e6;
  }

  /** Runs a worker in a JVM of its own, and returns its results by name. */
  static Map<String, String> fork(Class<?> main, String heap, Object... task)
      throws IOException, InterruptedException {
    Map<String, String> results = new LinkedHashMap<>();
    for (String line : output(java(main.getName(), heap, task)).lines().toList()) {
      System.err.println(task[0] + "\t" + line);
      String[] cells = line.split("\t", -1);
      results.put(cells[0], cells[1]);
    }
    return results;
  }

  /** Runs a part that prints its own table in a JVM of its own, and says whether it succeeded. */
  static boolean succeeds(Class<?> main, Path work) throws IOException, InterruptedException {
    return java(main.getName(), Server.HEAP, work).inheritIO().start().waitFor() == 0;
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** The blocks in use, since some stores have sparse files. */
  static double megabytes(Path store) throws IOException, InterruptedException {
    return Double.parseDouble(output(command(List.of("du", "-sk"), store)).split("\\s", -1)[0])
        * 1024
        / 1e6;
  }

  static Path unpack(Path compressed, Path target) throws IOException {
    try (InputStream in =
        Decompression.open(new BufferedInputStream(Files.newInputStream(compressed)))) {
      Files.copy(in, target);
    }
    return target;
  }
}
