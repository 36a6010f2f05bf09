package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.jena.sys.JenaSystem;

/**
 * Loads a store, or counts the answers of an embedded one, in a process of its own, and prints a
 * name and a result on each line.
 *
 * <pre>
 * ENGINE STORE load DATA
 * ENGINE STORE query QUERIES EXPECTED TIMEOUT_SECONDS
 * </pre>
 *
 * <p>Timeouts with commas between them are for the queries in turn.
 */
final class Worker {
  static final String WRONG = "wrong";
  static final String UNFINISHED = "unfinished";

  private static final int MAX_RUNS = 200;
  private static final double MILLIS_PER_QUERY = 500;

  private Worker() {}

  public static void main(String[] arguments) throws IOException {
    JenaSystem.init();
    Engine engine = Engine.named(arguments[0]);
    Path store = Path.of(arguments[1]);
    if (arguments[2].equals("load")) {
      long start = System.nanoTime();
      engine.load(store, Path.of(arguments[3]));
      System.out.println("load\t" + millisSince(start));
      return;
    }
    Engine.Session session = engine.open(store);
    String[] seconds = arguments[5].split(",", -1);
    List<String> lines = Files.readAllLines(Path.of(arguments[4])).stream().skip(1).toList();
    for (int i = 0; i < lines.size(); i++) {
      String[] expected = lines.get(i).split("\t", -1);
      Duration timeout = Duration.ofSeconds(Long.parseLong(seconds[i % seconds.length]));
      String text = Files.readString(Path.of(arguments[3], expected[0] + ".rq"));
      Digest digest = new Digest();
      long start = System.nanoTime();
      String result;
      if (!session.query(text, timeout, digest)) {
        result = UNFINISHED;
      } else if (!digest.is(Long.parseLong(expected[1]), Long.parseLong(expected[2]))) {
        result = WRONG;
      } else {
        double first = millisSince(start);
        result =
            first > 4 * MILLIS_PER_QUERY ? Double.toString(first) : median(session, text, timeout);
      }
      System.out.println(expected[0] + "\t" + result);
    }
  }

  private static String median(Engine.Session session, String text, Duration timeout) {
    List<Double> times = new ArrayList<>();
    long begin = System.nanoTime();
    while (times.size() < MAX_RUNS && millisSince(begin) < MILLIS_PER_QUERY) {
      long start = System.nanoTime();
      if (!session.query(text, timeout, solution -> {})) {
        return UNFINISHED;
      }
      times.add(millisSince(start));
    }
    Collections.sort(times);
    return times.get(times.size() / 2).toString();
  }

  private static double millisSince(long start) {
    return (double) (System.nanoTime() - start) / 1e6;
  }
}
