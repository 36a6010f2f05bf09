package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import java.nio.file.InvalidPathException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads the clauses of a text, and of those that it includes. */
public final class ProgramParser {
  private static final Pattern ANNOTATION = Pattern.compile("@(\\w+)");

  private final Includes includes;
  private final Clauses clauses;
  private final Set<String> included = new HashSet<>();

  private ProgramParser(Includes includes, String scope) {
    this.includes = includes;
    clauses = new Clauses(scope);
  }

  /** The rules and outputs of a text that stands alone. */
  public static Program parse(SourceText source) {
    return read(source).script(Map.of()).program();
  }

  public static Clauses read(SourceText source) {
    return read(source, Includes.FILES, "");
  }

  /**
   * The {@code scope} goes into the names that are made up, to keep them from those of other texts.
   */
  public static Clauses read(SourceText source, Includes includes, String scope) {
    ProgramParser parser = new ProgramParser(includes, scope);
    parser.included.add(source.base());
    parser.text(source);
    return parser.clauses;
  }

  /** Reads texts as one program, in which some prefixes need no declaration. */
  public static Clauses read(List<SourceText> texts, Map<String, String> prefixes) {
    ProgramParser parser = new ProgramParser(Includes.FILES, "");
    parser.clauses.prefixes.putAll(prefixes);
    texts.forEach(parser::text);
    return parser.clauses;
  }

  private void text(SourceText source) {
    Input input = new Input(source);
    TermParser terms = new TermParser(input, source.base(), clauses.prefixes);
    RuleParser rules = new RuleParser(input, terms, clauses);
    while (!input.atEnd()) {
      MatchResult name = input.accept(ANNOTATION);
      if (name == null) {
        rules.clause();
        continue;
      }
      if (name.group(1).equals("prefix")) {
        terms.declarePrefix();
      } else {
        add(Annotation.read(name.group(1), name.start(), input, terms), source);
      }
      input.expect(".");
    }
  }

  private void add(Annotation annotation, SourceText source) {
    String first = annotation.argument(0);
    switch (annotation.name()) {
      case "module" -> included.add(first);
      case "library" -> clauses.libraries.put(first.replaceFirst(":$", ""), annotation.argument(1));
      case "include" -> include(annotation, source);
      default -> clauses.annotations.add(annotation);
    }
  }

  private void include(Annotation annotation, SourceText source) {
    String name = annotation.argument(0);
    if (included.contains(name)) {
      return;
    }
    SourceText text;
    try {
      text = includes.find(source, name).orElse(null);
    } catch (InvalidPathException e) {
      text = null;
    }
    if (text == null) {
      throw annotation.origin().error("cannot include \"" + name + "\": no such file");
    }
    if (included.add(text.base())) {
      text(text);
    }
  }
}
