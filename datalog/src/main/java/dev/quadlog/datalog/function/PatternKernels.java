package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.regex.LiteralPart;
import dev.quadlog.storage.regex.Regex;
import dev.quadlog.storage.value.ValueError;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** REGEX and REPLACE for one call. A pattern is compiled again only when a row has another. */
final class PatternKernels {
  private final Cancellation cancellation;
  private final Text source = new Text();
  private final Text flags = new Text();
  private final Text literal = new Text();
  private boolean compiled;

  /** Null if the pattern is invalid. */
  private @Nullable Regex regex;

  private @Nullable LiteralPart part;

  PatternKernels(CallSite site) {
    cancellation = site.compiler().cancellation();
  }

  /** A pattern that is only a prefix, a suffix or a substring runs as a search for those bytes. */
  boolean match(Results[] arguments, int row, Results out) {
    Text text = arguments[0].string(row);
    Regex pattern = text == null ? null : compile(arguments, 2, row);
    if (text == null || pattern == null) {
      return false;
    }
    LiteralPart plain = requireNonNull(part);
    if (plain.atStart() && !text.hasAt(text.start, literal)) {
      return out.set(row, false);
    } else if (!plain.complete()) {
      return out.set(row, pattern.isFoundIn(text.bytes, text.start, text.end));
    } else if (plain.atStart()) {
      return out.set(row, !plain.atEnd() || text.length() == literal.length());
    }
    return out.set(
        row,
        plain.atEnd()
            ? text.hasAt(text.end - literal.length(), literal)
            : text.indexOf(literal) >= 0);
  }

  boolean replace(Results[] arguments, int row, Results out) {
    Text text = arguments[0].string(row);
    Text replacement = arguments[2].string(row);
    Regex pattern = compile(arguments, 3, row);
    if (text == null || replacement == null || pattern == null) {
      return false;
    }
    try {
      byte[] bytes =
          pattern.replace(text.bytes, text.start, text.end, replacement.toString()).getBytes(UTF_8);
      return out.setText(row, bytes, 0, bytes.length, text.tag);
    } catch (ValueError e) {
      return false;
    }
  }

  private @Nullable Regex compile(Results[] arguments, int flagsPosition, int row) {
    Text given = arguments[1].simple(row);
    Text givenFlags =
        flagsPosition < arguments.length ? arguments[flagsPosition].simple(row) : flags;
    if (given == null || givenFlags == null) {
      return null;
    }
    if (!compiled || given.compareTo(source) != 0 || givenFlags.compareTo(flags) != 0) {
      compiled = true;
      set(source, given.toString());
      set(flags, givenFlags.toString());
      try {
        regex = Regex.compile(source.toString(), flags.toString(), cancellation);
        part = regex.literalPart();
        set(literal, part.text());
      } catch (PatternSyntaxException e) {
        regex = null;
      }
    }
    return regex;
  }

  private static void set(Text target, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    target.set(bytes, 0, bytes.length, Text.NO_TAG);
  }
}
