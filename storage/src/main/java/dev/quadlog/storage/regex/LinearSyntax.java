package dev.quadlog.storage.regex;

import dev.quadlog.common.Cancellation;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes a parsed pattern for RE2/J. Each set of characters is spelled out as the code points that
 * the JDK matches with it, so both engines agree whatever their tables of Unicode.
 */
final class LinearSyntax {
  /** RE2/J unrolls repetitions, and takes none above this count. */
  private static final int MAX_COUNT = 1000;

  private static final int MAX_UNROLLED = 20_000;

  private final StringBuilder text = new StringBuilder();
  private final Map<String, String> sets = new HashMap<>();
  private final String flags;
  private final Cancellation cancellation;

  private LinearSyntax(String flags, Cancellation cancellation) {
    this.flags = flags;
    this.cancellation = cancellation;
  }

  /** Whether the pattern has no back-reference, and is not too large. */
  static boolean accepts(Piece pattern) {
    return unrolledSize(pattern) <= MAX_UNROLLED;
  }

  private static double unrolledSize(Piece piece) {
    if (piece instanceof Piece.Group group) {
      return 1
          + group.branches().stream()
              .flatMap(List::stream)
              .mapToDouble(LinearSyntax::unrolledSize)
              .sum();
    } else if (piece instanceof Piece.Repeat repeat) {
      int count = Math.max(1, Math.max(repeat.least(), repeat.most()));
      return count > MAX_COUNT ? Double.POSITIVE_INFINITY : count * unrolledSize(repeat.piece());
    }
    return piece instanceof Piece.BackReference ? Double.POSITIVE_INFINITY : 1;
  }

  static com.google.re2j.Pattern compile(Piece pattern, String flags, Cancellation cancellation) {
    LinearSyntax syntax = new LinearSyntax(flags, cancellation);
    syntax.write(pattern);
    return com.google.re2j.Pattern.compile(
        syntax.text.toString(), flags.contains("m") ? com.google.re2j.Pattern.MULTILINE : 0);
  }

  private void write(Piece piece) {
    if (piece instanceof Piece.Letter letter) {
      String escaped = PatternParser.escaped(letter.codePoint());
      text.append(flags.contains("i") ? sets.computeIfAbsent(escaped, this::spellOut) : escaped);
    } else if (piece instanceof Piece.CharacterSet set) {
      text.append(sets.computeIfAbsent(set.jdkSyntax(), this::spellOut));
    } else if (piece instanceof Piece.Anchor anchor) {
      text.append(anchor.start() ? "(?:^)" : "(?:$)");
    } else if (piece instanceof Piece.Group group) {
      text.append(group.captures() ? "(" : "(?:");
      for (int i = 0; i < group.branches().size(); i++) {
        text.append(i > 0 ? "|" : "");
        group.branches().get(i).forEach(this::write);
      }
      text.append(')');
    } else if (piece instanceof Piece.Repeat repeat) {
      write(repeat.piece());
      text.append(JdkSyntax.quantifier(repeat));
    }
  }

  private String spellOut(String set) {
    cancellation.check();
    StringBuilder candidate = new StringBuilder();
    Matcher matcher = Pattern.compile(set, JdkSyntax.caseFlags(flags)).matcher(candidate);
    BitSet members = new BitSet();
    for (int c = 0; c <= Character.MAX_CODE_POINT; c++) {
      candidate.setLength(0);
      members.set(c, matcher.reset(candidate.appendCodePoint(c)).matches());
    }
    // No text holds a lone surrogate, which keeps the class from being empty.
    StringBuilder ranges =
        new StringBuilder("[").append(PatternParser.escaped(Character.MIN_SURROGATE));
    for (int first = members.nextSetBit(0), end; first >= 0; first = members.nextSetBit(end)) {
      end = members.nextClearBit(first);
      ranges
          .append(PatternParser.escaped(first))
          .append('-')
          .append(PatternParser.escaped(end - 1));
    }
    return ranges.append(']').toString();
  }
}
