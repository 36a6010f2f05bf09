package dev.quadlog.storage.regex;

import java.util.List;

/** A part of a parsed pattern. */
sealed interface Piece {
  /** One code point. */
  record Letter(int codePoint) implements Piece {}

  /** One code point of a set, which is given as a pattern in the JDK's syntax. */
  record CharacterSet(String jdkSyntax) implements Piece {}

  /** The start or the end of the text, or of a line. */
  record Anchor(boolean start) implements Piece {}

  /** The text that a group has matched, or nothing if it has not matched. */
  record BackReference(int group) implements Piece {}

  /** Alternatives, each a sequence. */
  record Group(boolean captures, List<List<Piece>> branches) implements Piece {}

  /** A repetition. If it has no upper bound, {@code most} is negative. */
  record Repeat(Piece piece, int least, int most, boolean lazy) implements Piece {}
}
