package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** The number of solutions, and the sum of the CRC-32 of each as a line of text. */
final class Digest implements Consumer<@Nullable Node[]> {
  private final CRC32 crc = new CRC32();
  private long rows;
  private long sum;

  @Override
  public void accept(@Nullable Node[] solution) {
    crc.reset();
    for (int i = 0; i < solution.length; i++) {
      if (i > 0) {
        crc.update('\t');
      }
      Node term = solution[i];
      if (term != null) {
        String text =
            term.isBlank() ? "_:" : term.isURI() ? term.getURI() : term.getLiteralLexicalForm();
        crc.update(text.getBytes(UTF_8));
      }
    }
    rows++;
    sum += crc.getValue();
  }

  /** Adds a solution that is given as a line already. */
  void addLine(String line) {
    crc.reset();
    crc.update(line.getBytes(UTF_8));
    rows++;
    sum += crc.getValue();
  }

  long rows() {
    return rows;
  }

  long sum() {
    return sum;
  }

  boolean is(long expectedRows, long expectedSum) {
    return rows == expectedRows && sum == expectedSum;
  }
}
