package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Textbook programs on seeded random graphs, each a folder with a program and its CSV files. */
final class GeneratedPrograms {
  private static final int LAYERS = 20_000;
  private static final int WIDTH = 10;
  private static final int SOURCES = 30;

  private GeneratedPrograms() {}

  /** Writes the programs below a folder, and returns their folders. */
  static List<Path> write(Path parent) throws IOException {
    return List.of(
        transitiveClosure(parent.resolve("transitive-closure")),
        mutualRecursion(parent.resolve("mutual-recursion")),
        deepNegation(parent.resolve("deep-negation")));
  }

  private static Path transitiveClosure(Path folder) throws IOException {
    return program(
        folder,
        """
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(X, Y), edge(Y, Z).
        answer(X, Y) :- path(X, Y).
        """,
        Map.of("edge", edges(2000, 8000, new Random(1))));
  }

  private static Path mutualRecursion(Path folder) throws IOException {
    Random random = new Random(2);
    return program(
        folder,
        """
        % Paths whose edges alternate in colour, by the colour of the last edge.
        endsRed(X, Y) :- red(X, Y).
        endsBlue(X, Y) :- blue(X, Y).
        endsRed(X, Z) :- endsBlue(X, Y), red(Y, Z).
        endsBlue(X, Z) :- endsRed(X, Y), blue(Y, Z).
        answer(X, Y) :- endsRed(X, Y), endsBlue(Y, X), red(X, Z), blue(Z, _).
        """,
        Map.of("red", edges(1800, 3600, random), "blue", edges(1800, 3600, random)));
  }

  /** Edges lead from one layer to the next, so the recursion takes a small round for each layer. */
  private static Path deepNegation(Path folder) throws IOException {
    Random random = new Random(3);
    List<String> edges = new ArrayList<>();
    List<String> closed = new ArrayList<>();
    List<String> targets = new ArrayList<>();
    for (int node = 0; node < LAYERS * WIDTH; node++) {
      edges.add(edge(node, node + WIDTH));
      edges.add(edge(node, (node / WIDTH + 1) * WIDTH + random.nextInt(WIDTH)));
      // The first node of each layer stays open, so that the search reaches the last layer.
      if (node % WIDTH != 0 && random.nextInt(10) == 0) {
        closed.add("n" + node);
      }
      if (random.nextInt(10) == 0) {
        targets.add("n" + node);
      }
    }
    List<String> sources = IntStream.range(0, SOURCES).mapToObj(i -> "n" + i * WIDTH).toList();
    return program(
        folder,
        """
        % The targets that a source cannot reach without passing a closed node.
        reaches(S, S) :- source(S).
        reaches(S, Y) :- reaches(S, X), edge(X, Y), not closed(Y).
        answer(S, T) :- source(S), target(T), not reaches(S, T).
        """,
        Map.of("edge", edges, "closed", closed, "source", sources, "target", targets));
  }

  private static List<String> edges(int nodes, int count, Random random) {
    return IntStream.range(0, count)
        .mapToObj(i -> edge(random.nextInt(nodes), random.nextInt(nodes)))
        .toList();
  }

  private static String edge(int from, int to) {
    return "n" + from + ",n" + to;
  }

  private static Path program(Path folder, String rules, Map<String, List<String>> inputs)
      throws IOException {
    Files.createDirectories(folder);
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, List<String>> input : new TreeMap<>(inputs).entrySet()) {
      Files.write(folder.resolve(input.getKey() + ".csv"), input.getValue());
      text.append(
          "@bind(\"%1$s\", \"csv useHeaders=false\", \".\", \"%1$s.csv\").\n"
              .formatted(input.getKey()));
    }
    Files.writeString(folder.resolve("program.dl"), text + rules + "@output(\"answer\").\n");
    return folder;
  }
}
