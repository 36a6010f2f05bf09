package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An annotation as it was written.
 *
 * @param arguments strings and numbers, by their text
 * @param list the strings of a last argument in brackets, if there is one
 */
record Annotation(String name, List<String> arguments, @Nullable List<String> list, Origin origin) {
  /** The annotations that are supported, with an example of each. */
  private static final Map<String, String> EXAMPLES =
      Map.of(
          "input",
          "\"p\"",
          "output",
          "\"p\"",
          "bind",
          "\"p\", \"csv\", \"directory\", \"file.csv\"",
          "mapping",
          "\"p\", 0, \"name\", \"int\"",
          "post",
          "\"p\", \"orderby(1)\"",
          "include",
          "\"file.dl\"",
          "module",
          "\"name\"",
          "library",
          "\"reg:\", \"regex\"",
          "warning",
          "\"p\", \"message\"",
          "implied",
          "\"p\"");

  private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");

  /** Reads what follows the name, up to the full stop. */
  static Annotation read(String name, int start, Input input, TermParser terms) {
    String example = EXAMPLES.get(name);
    if (example == null) {
      throw input.errorAt(start, "the annotation @" + name + " is not supported");
    }
    List<String> arguments = new ArrayList<>();
    List<String> list = null;
    input.expect("(");
    do {
      if (name.equals("output") && !arguments.isEmpty() && input.accept("[")) {
        list = input.list(terms::string, "]");
      } else {
        MatchResult number = input.accept(NUMBER);
        arguments.add(number != null ? number.group() : terms.string());
      }
    } while (input.accept(","));
    input.expect(")");
    if (arguments.size() != example.split(",", -1).length) {
      throw input.errorAt(start, "@%s is written as in @%1$s(%s)".formatted(name, example));
    }
    return new Annotation(name, arguments, list, input.since(start));
  }

  /** The first argument as a predicate. No rule can write a name with a full stop in it. */
  PredicateName predicate() {
    String name = arguments.get(0);
    return name.indexOf('.') < 0
        ? PredicateName.written(name)
        : MadeUp.of(Role.QUOTED).spelled(name);
  }

  String argument(int position) {
    return arguments.get(position);
  }
}
