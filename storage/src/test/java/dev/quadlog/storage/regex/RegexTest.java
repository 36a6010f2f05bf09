package dev.quadlog.storage.regex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import org.junit.jupiter.api.Test;

/** No pattern hangs. What patterns mean is tested against Saxon, in the module {@code datalog}. */
class RegexTest {
  @Test
  void exponentialPatternsGetTheirAnswers() {
    String text = "a".repeat(5000);
    assertThat(finds("^(a+)+$", "", text + "!")).isFalse();
    assertThat(finds("(.*A){25}!", "i", text + "!")).isTrue();
    assertThat(finds("^(\\w|[a-z-[b]])*\\d", "", text)).isFalse();
    assertThat(finds("(|)".repeat(60) + "(x|$x)", "", "")).isFalse();
    assertThat(finds("^(a|b)*$", "", "ab".repeat(200_000))).isTrue();
    byte[] bytes = (text + "b" + text).getBytes(UTF_8);
    assertThat(compile("(a|aa)+(b)|(a*)*c", "").replace(bytes, 0, bytes.length, "$2$1"))
        .isEqualTo("ba" + text);
  }

  @Test
  void patternThatOnlyBacktrackingCanRunEndsWithAMessage() {
    assertThatThrownBy(() -> finds("^((a*)*)*\\2\\1!b", "", "a".repeat(60) + "!"))
        .hasMessageContaining("backtracks too much on a text of 61 characters");
  }

  @Test
  void cancellationEndsASearch() {
    Cancellation cancellation = new Cancellation();
    cancellation.cancel("stop");
    byte[] text = "a".repeat(60).getBytes(UTF_8);
    assertThatThrownBy(
            () -> Regex.compile("((a*)*)*\\1b", "", cancellation).isFoundIn(text, 0, text.length))
        .hasMessage("stop");
  }

  @Test
  void syntaxOfJavaAloneKeepsItsMeaning() {
    assertThat(finds("\\bcat\\b", "i", "a CAT!")).isTrue();
    assertThat(finds("(?i)cat(?!s)", "", "Cats")).isFalse();
    assertThatThrownBy(() -> compile("a(", "")).hasMessageContaining("a group is not closed");
  }

  @Test
  void plainTextsAreRecognised() {
    assertThat(compile("^ab\\..*", "").literalPart())
        .isEqualTo(new LiteralPart("ab.", true, false, true));
    assertThat(compile(".*ab$", "").literalPart())
        .isEqualTo(new LiteralPart("ab", false, true, true));
    assertThat(compile("^abc?d$", "").literalPart())
        .isEqualTo(new LiteralPart("ab", true, false, false));
    assertThat(compile("^ab|c", "").literalPart()).isEqualTo(LiteralPart.NONE);
  }

  private static boolean finds(String pattern, String flags, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return compile(pattern, flags).isFoundIn(bytes, 0, bytes.length);
  }

  private static Regex compile(String pattern, String flags) {
    return Regex.compile(pattern, flags, new Cancellation());
  }
}
