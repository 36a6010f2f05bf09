package dev.quadlog.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * Many clients with small queries, beside a writer that moves amounts between the accounts of a
 * pair.
 */
final class ServerBenchmark {
  private static final int CLIENTS = 32;
  private static final int PAIRS = 50_000;
  private static final int TOTAL = 1000;
  private static final int WRITER_PAUSE_MILLIS = 20;
  private static final Duration WARM_UP = Duration.ofSeconds(30);
  private static final Duration RUN = Duration.ofSeconds(60);
  private static final String PREFIX = "PREFIX : <http://e/> ";

  /** Where LMDB's lock file has its reader slots, on 64-bit Linux. */
  private static final int SLOT_COUNT = 16;

  private static final int FIRST_SLOT = 128;
  private static final int SLOT_BYTES = 64;

  private final Client client;
  private final LongAdder answers = new LongAdder();
  private final LongAdder updates = new LongAdder();
  private final LongAdder wrong = new LongAdder();
  private final LongAdder errors = new LongAdder();

  private interface Request {
    void send(Random random) throws IOException, InterruptedException;
  }

  private ServerBenchmark(Client client) {
    this.client = client;
  }

  static boolean run(Path work) throws IOException, InterruptedException {
    Path data = work.resolve("accounts.ttl");
    Files.writeString(
        data,
        IntStream.range(0, PAIRS)
            .mapToObj(
                i ->
                    ":a%1$s :name 'A %1$s' ; :partner :b%1$s ; :balance %2$s . :b%1$s :name 'B %1$s' ; :balance 0 .\n"
                        .formatted(i, TOTAL))
            .collect(joining("", PREFIX + "\n", "")));
    Report.header(
        "",
        List.of(
            "queries/s",
            "updates/s",
            "wrong",
            "errors",
            "live heap before, after (MB)",
            "readers after"));
    boolean right = true;
    for (Server server : List.of(Server.quadlog(work), Server.tdb2(work))) {
      try (server) {
        server.load(data);
        Client client = server.start();
        new ServerBenchmark(client).stress(WARM_UP);
        double before = liveHeap(server);
        ServerBenchmark run = new ServerBenchmark(client);
        run.stress(RUN);
        Path locks = server.store.resolve("lock.mdb");
        Report.print(
            "| %s | %,d | %,d | %d | %d | %.0f, %.0f | %s |",
            server.name,
            run.answers.sum() / RUN.toSeconds(),
            run.updates.sum() / RUN.toSeconds(),
            run.wrong.sum(),
            run.errors.sum(),
            before,
            liveHeap(server),
            Files.exists(locks) ? readers(locks) : "");
        right &= run.wrong.sum() + run.errors.sum() == 0;
      }
    }
    return right;
  }

  private void stress(Duration time) throws InterruptedException {
    long end = System.nanoTime() + time.toNanos();
    List<Thread> threads =
        IntStream.rangeClosed(0, CLIENTS)
            .mapToObj(
                i ->
                    new Thread(
                        () ->
                            repeat(
                                i == 0 ? this::write : this::read,
                                new Random(i + time.toSeconds() * 100),
                                end)))
            .toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private void repeat(Request request, Random random, long end) {
    while (System.nanoTime() - end < 0) {
      try {
        request.send(random);
      } catch (IOException | InterruptedException e) {
        errors.increment();
      }
    }
  }

  /** The writer keeps to a few pairs, and so do the queries that could see half of its change. */
  private void write(Random random) throws IOException, InterruptedException {
    client.update(
        PREFIX
            + "DELETE { ?a :balance ?x . ?b :balance ?y } INSERT { ?a :balance %2$s . ?b :balance ?z } WHERE { BIND (:a%1$s AS ?a) ?a :partner ?b ; :balance ?x . ?b :balance ?y BIND (?x + ?y - %2$s AS ?z) }"
                .formatted(random.nextInt(100), random.nextInt(TOTAL)));
    updates.increment();
    Thread.sleep(WRITER_PAUSE_MILLIS);
  }

  private void read(Random random) throws IOException {
    int pair = random.nextInt(PAIRS);
    boolean right =
        switch (random.nextInt(3)) {
          case 0 -> is("SELECT ?n { :a" + pair + " :name ?n }", "A " + pair);
          case 1 ->
              is(
                  "SELECT ?n { ?a :name 'A " + pair + "' ; :partner ?b . ?b :name ?n }",
                  "B " + pair);
          default ->
              is(
                  "SELECT (?x + ?y AS ?n) { :a"
                      + pair % 100
                      + " :balance ?x ; :partner ?b . ?b :balance ?y }",
                  "" + TOTAL);
        };
    (right ? answers : wrong).increment();
  }

  private boolean is(String query, String expected) throws IOException {
    return client.query(PREFIX + query).equals("n\r\n" + expected + "\r\n");
  }

  private static double liveHeap(Server server) throws IOException, InterruptedException {
    String histogram =
        Processes.output(
                Processes.command(
                    List.of(Processes.jdkTool("jcmd")), server.pid(), "GC.class_histogram"))
            .strip();
    return Double.parseDouble(histogram.substring(histogram.lastIndexOf(' ') + 1)) / 1e6;
  }

  /** The slots that hold a transaction. */
  private static long readers(Path lockFile) throws IOException {
    ByteBuffer locks = ByteBuffer.wrap(Files.readAllBytes(lockFile)).order(ByteOrder.nativeOrder());
    return IntStream.range(0, locks.getInt(SLOT_COUNT))
        .filter(slot -> locks.getInt(FIRST_SLOT + SLOT_BYTES * slot + Long.BYTES) != 0)
        .count();
  }
}
