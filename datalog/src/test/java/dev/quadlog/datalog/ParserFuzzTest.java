package dev.quadlog.datalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.quadlog.common.SourceText;
import dev.quadlog.common.SyntaxException;
import dev.quadlog.datalog.syntax.ProgramParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Any text gives a program, or an error with its place. */
class ParserFuzzTest {
  private static final String SAMPLE =
      """
      @prefix ex: <http://e/> .
      e(1, 2.5). e("a\\n"@en, <x>). e(-3e2, "7"^^ex:t). e(#T, [1, 2]). % a comment
      r(X, Y) :- e(X, Y), not ex:p(X, _), X != Y.
      r(X, Z), ex:C(W) :- r(X, Y), e(Y, Z).
      n(X, N) :- e(X, Y), N = count(Y).
      m(X, D) :- e(X, Y), D = mmin(Y + 1 * (2 - Y)).
      s(K) :- e(X, _), K = #sk(X), strlen(str(X)) > 1 || X in {1, 2}.
      #F :- e(X, X).
      @bind("i", "csv useHeaders=true", ".", "i.csv"). @mapping("i", 0, "a", "int").
      @output("r", ["x"]). @post("r", "orderby(1, -2)"). @post("n", "argmin(2, <1>)").
      """;

  @Test
  void damagedPrograms() {
    List<String> tokens =
        Pattern.compile("\\w+|\\W").matcher(SAMPLE).results().map(MatchResult::group).toList();
    List<String> odd =
        List.of(
            "\\u12",
            "\\U00110000",
            "\uD800",
            "\0",
            "99999999999999999999",
            "\"\"\"",
            "<<(",
            ")>>",
            "?-",
            "/*",
            "'",
            "{",
            "_:b");
    assertThat(read(SAMPLE)).isNull();
    Random random = new Random(1);
    for (int i = 0; i < Integer.getInteger("quadlog.cases", 5000); i++) {
      List<String> text = new ArrayList<>(tokens);
      for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
        int at = random.nextInt(text.size());
        switch (random.nextInt(5)) {
          case 0 -> text.remove(at);
          case 1 -> text.add(at, tokens.get(random.nextInt(tokens.size())));
          case 2 -> text.set(at, tokens.get(random.nextInt(tokens.size())));
          case 3 -> text.set(at, odd.get(random.nextInt(odd.size())));
          default -> text.subList(at, text.size()).clear();
        }
      }
      Throwable fault = read(String.join("", text));
      if (fault != null) {
        assertThat(fault).as(String.join("", text)).isInstanceOf(SyntaxException.class);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "[", "-", "!", "str(", "<<( 1 2 "})
  void endlessNesting(String opening) {
    assertThat(read("p(X) :- X = " + opening.repeat(1_000_000)))
        .isInstanceOf(SyntaxException.class);
  }

  private static Throwable read(String text) {
    return catchThrowable(
        () -> ProgramParser.read(SourceText.of("test.dl", text)).script(Map.of()));
  }
}
