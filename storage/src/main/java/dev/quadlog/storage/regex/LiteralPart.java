package dev.quadlog.storage.regex;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The plain text that a pattern starts with, or that is all of it. A search for that text takes the
 * place of a match, or narrows the terms that can match.
 *
 * @param atStart whether the text must be at the start
 * @param atEnd whether it must be at the end
 * @param complete whether the pattern matches wherever the text is so found
 */
public record LiteralPart(String text, boolean atStart, boolean atEnd, boolean complete) {
  static final LiteralPart NONE = new LiteralPart("", false, false, false);

  static LiteralPart of(Piece.Group pattern, String flags) {
    if (pattern.branches().size() > 1 || flags.contains("i")) {
      return NONE;
    }
    Deque<Piece> pieces = new ArrayDeque<>(pattern.branches().get(0));
    boolean anchors = !flags.contains("m");
    boolean atStart = anchors && new Piece.Anchor(true).equals(pieces.peekFirst());
    if (atStart || isAnything(pieces.peekFirst())) {
      pieces.removeFirst();
    }
    boolean atEnd = anchors && new Piece.Anchor(false).equals(pieces.peekLast());
    if (atEnd || isAnything(pieces.peekLast())) {
      pieces.removeLast();
    }
    StringBuilder text = new StringBuilder();
    while (pieces.peekFirst() instanceof Piece.Letter letter) {
      text.appendCodePoint(letter.codePoint());
      pieces.removeFirst();
    }
    return new LiteralPart(text.toString(), atStart, atEnd && pieces.isEmpty(), pieces.isEmpty());
  }

  /** At either end of a pattern, what may be empty does not decide whether there is a match. */
  private static boolean isAnything(@Nullable Piece piece) {
    return piece instanceof Piece.Repeat repeat
        && repeat.least() == 0
        && repeat.piece() instanceof Piece.CharacterSet;
  }
}
