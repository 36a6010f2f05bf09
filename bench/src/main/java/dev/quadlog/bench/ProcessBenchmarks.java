package dev.quadlog.bench;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Whole processes: one small query, and loads of growing size. */
final class ProcessBenchmarks {
  private static final int STARTS = 9;
  private static final int LOADS = 3;
  private static final int LOOKUPS = 2000;
  private static final int TRIPLES_PER_PERSON = 5;

  private ProcessBenchmarks() {}

  static boolean start(Path suites, Path work) throws IOException, InterruptedException {
    Path data = Processes.unpack(suites.resolve("lubm/lubm-10.nt.xz"), work.resolve("data.nt"));
    Server ours = Server.quadlog(work);
    Server peer = Server.tdb2(work);
    List<Double> loads = new ArrayList<>();
    while (loads.size() < LOADS) {
      loads.add(ours.load(data));
    }
    peer.load(data);
    Report.header("ms", List.of("Quadlog", "Jena"));
    Report.row(
        "loading LUBM(10)'s N-Triples, against `riot --sink` only parsing them",
        List.of(
            Sample.of(loads),
            repeat(
                LOADS, Processes.java("riotcmd.riot", Server.HEAP, "--sink", "--nocheck", data))));
    String query =
        "SELECT ?name { <http://www.Department0.University0.edu>"
            + " <http://swat.cse.lehigh.edu/onto/univ-bench.owl#name> ?name }";
    ProcessBuilder one = Processes.quadlog(Server.HEAP, "query", ours.store, query);
    boolean right = Processes.output(one).lines().count() == 2;
    Report.row(
        "a query for one triple, against `tdb2.tdbquery`",
        List.of(
            repeat(STARTS, one),
            repeat(
                STARTS, Processes.java("tdb2.tdbquery", Server.HEAP, "--loc", peer.store, query))));
    return right;
  }

  private static Sample repeat(int runs, ProcessBuilder command)
      throws IOException, InterruptedException {
    List<Double> times = new ArrayList<>();
    while (times.size() < runs) {
      times.add(Processes.millis(command));
    }
    return Sample.of(times);
  }

  static boolean scale(Path work) throws IOException, InterruptedException {
    Report.header(
        "triples",
        List.of("load (s)", "µs per triple", "bytes per triple", "selective query (ms)"));
    boolean right = true;
    for (int triples : new int[] {10_000_000, 100_000_000}) {
      int people = triples / TRIPLES_PER_PERSON;
      Path data = generate(people, work.resolve("people.nt"));
      try (Server ours = Server.quadlog(Files.createDirectory(work.resolve("" + triples)))) {
        double millis = Processes.millis(Processes.quadlog("-Xmx2g", "load", ours.store, data));
        Files.delete(data);
        Client client = ours.start();
        Random random = new Random(1);
        List<Double> times = new ArrayList<>();
        while (times.size() < 2 * LOOKUPS) {
          int person = random.nextInt(people);
          long start = System.nanoTime();
          right &=
              client
                  .query(
                      "SELECT ?n { ?p <http://e/name> 'Person "
                          + person
                          + "' ; <http://e/knows> ?q . ?q <http://e/name> ?n }")
                  .contains("Person " + friend(person, people));
          times.add(Processes.millisSince(start));
        }
        Report.print(
            "| %,d | %.0f | %.2f | %.0f | %s |",
            triples,
            millis / 1000,
            1000 * millis / triples,
            1e6 * Processes.megabytes(ours.store) / triples,
            Sample.of(times.subList(LOOKUPS, times.size())));
      }
    }
    return right;
  }

  private static Path generate(int people, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int i = 0; i < people; i++) {
        String person = "<http://e/person/" + i + "> <http://e/";
        out.write(
            person
                + "kind> <http://e/Kind"
                + i % 20
                + "> .\n"
                + person
                + "name> \"Person "
                + i
                + "\" .\n");
        out.write(
            person
                + "knows> <http://e/person/"
                + friend(i, people)
                + "> .\n"
                + person
                + "city> <http://e/city/"
                + i % 9973
                + "> .\n");
        out.write(person + "motto> \"motto " + i % 100_003 + "\"@en .\n");
      }
    }
    return file;
  }

  private static int friend(int person, int people) {
    return Math.floorMod(HashCommon.mix(person + 1), people);
  }
}
