package dev.quadlog.storage.regex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.apache.commons.lang3.math.NumberUtils;

/** Parses the syntax of XML Schema's regular expressions, with what XPath adds to it. */
final class PatternParser {
  static final String ANY = "(?s:.)";
  static final String ANY_IN_LINE = "[^\\n\\r]";

  private static final int MAX_DEPTH = 200;
  private static final String ESCAPABLE = "\\|.?*+(){}-[]^$";
  private static final String NAME_START =
      ":A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F"
          + "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\x{10000}-\\x{EFFFF}";
  private static final String NAME = NAME_START + "\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040";
  private static final Pattern CATEGORY =
      Pattern.compile(
          "L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?|Is[a-zA-Z0-9-]+");
  private static final Pattern COUNTS = Pattern.compile("([0-9]{1,9})(,([0-9]{1,9})?)?}");

  private final String text;
  private final String flags;
  private final BitSet closedGroups = new BitSet();
  private int groups;
  private int position;
  private int depth;

  private PatternParser(String text, String flags) {
    this.text = text;
    this.flags = flags;
  }

  /** Throws a {@link PatternSyntaxException} if the text is not a pattern of XPath. */
  static Piece.Group parse(String text, String flags) {
    if (flags.contains("q")) {
      return new Piece.Group(
          false, List.of(text.codePoints().<Piece>mapToObj(Piece.Letter::new).toList()));
    }
    PatternParser parser =
        new PatternParser(flags.contains("x") ? withoutSpace(text) : text, flags);
    Piece.Group whole = new Piece.Group(false, parser.branches());
    parser.require(parser.position == parser.text.length(), "a bracket closes that has not opened");
    return whole;
  }

  /** Space inside a character class stays. */
  private static String withoutSpace(String text) {
    StringBuilder kept = new StringBuilder();
    int classes = 0;
    boolean escaped = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (classes > 0 || " \t\r\n".indexOf(c) < 0) {
        kept.append(c);
        classes += escaped ? 0 : c == '[' ? 1 : c == ']' ? -1 : 0;
        escaped = !escaped && c == '\\';
      }
    }
    return kept.toString();
  }

  private List<List<Piece>> branches() {
    require(++depth <= MAX_DEPTH, "the groups are nested too deeply");
    List<List<Piece>> branches = new ArrayList<>();
    do {
      List<Piece> sequence = new ArrayList<>();
      while (position < text.length() && !sees("|") && !sees(")")) {
        sequence.add(repeated(atom()));
      }
      branches.add(sequence);
    } while (accept("|"));
    depth--;
    return branches;
  }

  private Piece repeated(Piece atom) {
    if (accept("?")) {
      return new Piece.Repeat(atom, 0, 1, accept("?"));
    } else if (accept("*")) {
      return new Piece.Repeat(atom, 0, -1, accept("?"));
    } else if (accept("+")) {
      return new Piece.Repeat(atom, 1, -1, accept("?"));
    } else if (!accept("{")) {
      return atom;
    }
    Matcher counts = COUNTS.matcher(text).region(position, text.length());
    require(counts.lookingAt(), "a repetition needs its counts");
    position = counts.end();
    int least = Integer.parseInt(counts.group(1));
    int most = counts.group(2) == null ? least : NumberUtils.toInt(counts.group(3), -1);
    require(most < 0 || most >= least, "the counts of a repetition descend");
    return new Piece.Repeat(atom, least, most, accept("?"));
  }

  private Piece atom() {
    int c = next();
    return switch (c) {
      case '(' -> group();
      case '[' -> new Piece.CharacterSet(characterClass());
      case '.' -> new Piece.CharacterSet(flags.contains("s") ? ANY : ANY_IN_LINE);
      case '^', '$' -> new Piece.Anchor(c == '^');
      case '\\' -> isDigitAhead() && !sees("0") ? backReference() : escapeOutsideClass();
      default -> {
        require("?*+{}]".indexOf(c) < 0, "'" + (char) c + "' needs a backslash here");
        yield new Piece.Letter(c);
      }
    };
  }

  private Piece group() {
    boolean captures = !accept("?:");
    int number = captures ? ++groups : 0;
    Piece group = new Piece.Group(captures, branches());
    require(accept(")"), "a group is not closed");
    closedGroups.set(number);
    return group;
  }

  /** It takes as many digits as name a group. */
  private Piece backReference() {
    int number = next() - '0';
    while (isDigitAhead() && 10 * number + text.charAt(position) - '0' <= groups) {
      number = 10 * number + next() - '0';
    }
    require(closedGroups.get(number), "a back-reference precedes the end of its group");
    return new Piece.BackReference(number);
  }

  private Piece escapeOutsideClass() {
    Piece escape = escape();
    return escape instanceof Piece.CharacterSet set
        ? new Piece.CharacterSet(withCase(set.jdkSyntax()))
        : escape;
  }

  /** What follows a backslash. A set is a class of the JDK. */
  private Piece escape() {
    int c = next();
    int control = "nrt".indexOf(c);
    if (control >= 0 || ESCAPABLE.indexOf(c) >= 0) {
      return new Piece.Letter(control >= 0 ? "\n\r\t".charAt(control) : c);
    }
    String members =
        switch (c) {
          case 's', 'S' -> " \\t\\n\\r";
          case 'd', 'D' -> "\\p{Nd}";
          case 'w', 'W' -> "\\p{L}\\p{M}\\p{N}\\p{S}";
          case 'i', 'I' -> NAME_START;
          case 'c', 'C' -> NAME;
          case 'p', 'P' -> category();
          default ->
              throw fault("a backslash has no meaning before '" + Character.toString(c) + "'");
        };
    return new Piece.CharacterSet((Character.isUpperCase(c) ? "[^" : "[") + members + "]");
  }

  private String category() {
    int end = text.indexOf('}', position);
    require(accept("{") && end >= 0, "a category needs its name in braces");
    String name = text.substring(position, end);
    position = end + 1;
    require(CATEGORY.matcher(name).matches(), name + " is no category");
    return name.equals("IsPrivateUse") ? "\\p{Co}" : "\\p{" + name.replaceFirst("^Is", "In") + "}";
  }

  /** What follows an opening bracket. */
  private String characterClass() {
    require(++depth <= MAX_DEPTH, "the classes are nested too deeply");
    boolean negated = accept("^");
    StringBuilder letters = new StringBuilder();
    StringBuilder sets = new StringBuilder();
    do {
      Piece member = member();
      if (member instanceof Piece.CharacterSet set) {
        sets.append(set.jdkSyntax());
      } else {
        letters.append(range(((Piece.Letter) member).codePoint()));
      }
    } while (!sees("]") && !sees("-["));
    String members = (negated ? "[^" : "[") + letters + sets + "]";
    if (flags.contains("i") && !sets.isEmpty()) {
      String either =
          "(?:"
              + (letters.isEmpty() ? "" : "[" + letters + "]|")
              + withCase("[" + sets + "]")
              + ")";
      members = negated ? without(ANY, either) : either;
    }
    String result = accept("-[") ? without(members, characterClass()) : members;
    require(accept("]"), "a character class is not closed");
    depth--;
    return result;
  }

  private Piece member() {
    int c = next();
    require(c != '[' && c != ']', "a bracket in a character class needs a backslash");
    return c == '\\' ? escape() : new Piece.Letter(c);
  }

  private String range(int first) {
    if (sees("-]") || sees("-[") || sees("--[") || !accept("-")) {
      return escaped(first);
    }
    if (member() instanceof Piece.Letter last && last.codePoint() >= first) {
      return escaped(first) + "-" + escaped(last.codePoint());
    }
    throw fault("a range of characters does not ascend");
  }

  /** A code point as both engines read it. */
  static String escaped(int codePoint) {
    return "\\x{" + Integer.toHexString(codePoint) + "}";
  }

  private static String without(String members, String others) {
    return "(?:(?!" + others + ")" + members + ")";
  }

  /** The flag {@code i} does not widen a category. */
  private String withCase(String set) {
    return flags.contains("i") ? "(?-i:" + set + ")" : set;
  }

  private int next() {
    require(position < text.length(), "it ends too early");
    int c = text.codePointAt(position);
    position += Character.charCount(c);
    return c;
  }

  private boolean isDigitAhead() {
    return position < text.length() && text.charAt(position) >= '0' && text.charAt(position) <= '9';
  }

  private boolean sees(String expected) {
    return text.startsWith(expected, position);
  }

  private boolean accept(String expected) {
    boolean seen = sees(expected);
    position += seen ? expected.length() : 0;
    return seen;
  }

  private void require(boolean condition, String fault) {
    if (!condition) {
      throw fault(fault);
    }
  }

  private PatternSyntaxException fault(String description) {
    return new PatternSyntaxException(description, text, position);
  }
}
