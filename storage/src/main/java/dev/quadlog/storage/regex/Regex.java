package dev.quadlog.storage.regex;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.value.ValueError;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * A compiled regular expression, for one thread.
 *
 * <p>The JDK's engine is fast on common patterns, but can take exponential time. It therefore has a
 * budget of steps for each text, beyond which RE2/J takes over. A pattern that RE2/J cannot run has
 * a far greater budget, and then fails the query with a message.
 *
 * <p>A pattern that XPath rejects and the JDK accepts, such as one with {@code \b}, means what it
 * does in the JDK.
 */
public final class Regex {
  private static final int FIRST_STEPS = 1 << 12;
  private static final int STEPS_PER_CHARACTER = 200;
  private static final int LAST_STEPS = 1 << 28;
  private static final Pattern BACK_REFERENCE = Pattern.compile("\\\\\\s*[1-9]");

  /** The matches of one engine in one text. */
  private interface Search {
    boolean find();

    int start();

    int end();

    @Nullable String group(int number);
  }

  private final String source;
  private final String flags;
  private final Cancellation cancellation;
  private final MeteredText text;
  private final Matcher matcher;
  private final boolean marksGroups;

  /** Null if the pattern is not XPath's. */
  private final Piece.@Nullable Group parsed;

  private final boolean canRunLinearly;
  private com.google.re2j.@Nullable Pattern linear;
  private @Nullable Boolean matchesEmpty;

  private Regex(
      String source, String flags, Piece.@Nullable Group parsed, Cancellation cancellation) {
    this.source = source;
    this.flags = flags;
    this.parsed = parsed;
    this.cancellation = cancellation;
    text = new MeteredText(cancellation);
    marksGroups = parsed != null && BACK_REFERENCE.matcher(source).find();
    canRunLinearly = parsed != null && LinearSyntax.accepts(parsed);
    Pattern pattern =
        parsed != null
            ? JdkSyntax.compile(parsed, flags, marksGroups)
            : Pattern.compile("(?" + flags.replace("i", "iu") + ")" + source);
    // The engine then asks the text for its length at each \z.
    matcher = pattern.matcher("").useAnchoringBounds(false);
  }

  /** Throws a {@link PatternSyntaxException} if the pattern or a flag is invalid. */
  public static Regex compile(String source, String flags, Cancellation cancellation) {
    if (!StringUtils.containsOnly(flags, "smixq")) {
      throw new PatternSyntaxException("its flags must be among s, m, i, x and q", source, -1);
    }
    try {
      return new Regex(source, flags, PatternParser.parse(source, flags), cancellation);
    } catch (PatternSyntaxException asXpath) {
      try {
        return new Regex(source, flags, null, cancellation);
      } catch (PatternSyntaxException asJdk) {
        throw asXpath;
      }
    }
  }

  public LiteralPart literalPart() {
    return parsed == null ? LiteralPart.NONE : LiteralPart.of(parsed, flags);
  }

  /** Whether it matches somewhere in some UTF-8. */
  public boolean isFoundIn(byte[] bytes, int from, int to) {
    text.set(bytes, from, to);
    try {
      return start().find();
    } catch (MeteredText.Exhausted | StackOverflowError e) {
      return linearSearch().find();
    }
  }

  /** As {@code fn:replace}. It is an error if the pattern matches the empty string. */
  public String replace(byte[] bytes, int from, int to, String replacement) {
    matchesEmpty = matchesEmpty != null ? matchesEmpty : isFoundIn(bytes, 0, 0);
    ValueError.require(!matchesEmpty);
    // An invalid replacement is an error even where nothing matches.
    expand(replacement, number -> null, new StringBuilder());
    text.set(bytes, from, to);
    try {
      return replaceAll(jdkSearch(), replacement);
    } catch (MeteredText.Exhausted | StackOverflowError e) {
      return replaceAll(linearSearch(), replacement);
    }
  }

  private String replaceAll(Search search, String replacement) {
    StringBuilder result = new StringBuilder();
    int rest = 0;
    for (; search.find(); rest = search.end()) {
      cancellation.check();
      expand(replacement, search::group, result.append(text.subSequence(rest, search.start())));
    }
    return result.append(text.subSequence(rest, text.size())).toString();
  }

  private void expand(
      String replacement, IntFunction<@Nullable String> groups, StringBuilder result) {
    int groupCount = matcher.groupCount() / (marksGroups ? 2 : 1);
    for (int i = 0; i < replacement.length(); ) {
      char c = replacement.charAt(i++);
      if (flags.contains("q") || (c != '\\' && c != '$')) {
        result.append(c);
      } else if (c == '\\') {
        ValueError.require(replacement.startsWith("\\", i) || replacement.startsWith("$", i));
        result.append(replacement.charAt(i++));
      } else {
        ValueError.require(digit(replacement, i) >= 0);
        // It takes as many digits as name a group, and at least one.
        int number = digit(replacement, i++);
        while (digit(replacement, i) >= 0
            && 10 * number + digit(replacement, i) <= Math.max(9, groupCount)) {
          number = 10 * number + digit(replacement, i++);
        }
        result.append(number > groupCount ? "" : Objects.toString(groups.apply(number), ""));
      }
    }
  }

  private static int digit(String text, int index) {
    return index < text.length() ? "0123456789".indexOf(text.charAt(index)) : -1;
  }

  private Matcher start() {
    text.allow(
        (hasFallback() ? FIRST_STEPS : LAST_STEPS) + (long) STEPS_PER_CHARACTER * text.size());
    return matcher.reset(text);
  }

  /**
   * RE2/J takes the end of a text for one more line if a line feed precedes it, and XPath does not.
   */
  private boolean hasFallback() {
    return canRunLinearly && !(text.endsWithLineFeed() && flags.contains("m"));
  }

  private Search jdkSearch() {
    start();
    return new Search() {
      @Override
      public boolean find() {
        return matcher.find();
      }

      @Override
      public int start() {
        return matcher.start();
      }

      @Override
      public int end() {
        return matcher.end();
      }

      @Override
      public @Nullable String group(int number) {
        return matcher.group(marksGroups && number > 0 ? 2 * number - 1 : number);
      }
    };
  }

  private Search linearSearch() {
    if (!hasFallback()) {
      throw new QuadlogException(
          "the regular expression \"%s\" backtracks too much on a text of %s characters; simplify it"
              .formatted(StringUtils.abbreviate(source, 100), text.size()));
    }
    linear =
        linear != null ? linear : LinearSyntax.compile(requireNonNull(parsed), flags, cancellation);
    com.google.re2j.Matcher found = linear.matcher(text.toString());
    return new Search() {
      @Override
      public boolean find() {
        return found.find();
      }

      @Override
      public int start() {
        return found.start();
      }

      @Override
      public int end() {
        return found.end();
      }

      @Override
      public @Nullable String group(int number) {
        return found.group(number);
      }
    };
  }
}
