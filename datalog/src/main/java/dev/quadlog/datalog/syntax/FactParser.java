package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads one fact: an atom such as {@code ex:p(ex:a, 1)}, or the three terms of a triple. */
public final class FactParser {
  private static final Pattern ATOM =
      Pattern.compile("(<[^>]*>|[^\\s\"'<(]+)\\s*\\(|\\p{Ll}\\w*\\.?\\s*$");
  private static final Pattern TYPE = Pattern.compile("a(?=[\\s<])");

  /** The prefixes that need no declaration. */
  public static final Map<String, String> PREFIXES =
      Map.of(
          "rdf",
          "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
          "rdfs",
          "http://www.w3.org/2000/01/rdf-schema#",
          "owl",
          "http://www.w3.org/2002/07/owl#",
          "xsd",
          "http://www.w3.org/2001/XMLSchema#");

  private FactParser() {}

  /** The fact may have blank nodes, with the labels under which the store shows them. */
  public static Atom parse(SourceText source, Map<String, String> prefixes) {
    Input input = new Input(source);
    Clauses clauses = new Clauses("");
    clauses.prefixes.putAll(prefixes);
    TermParser terms = new TermParser(input, source.base(), clauses.prefixes).withBlankNodes();
    Atom fact;
    if (input.sees(ATOM)) {
      fact = new RuleParser(input, terms, clauses).lone().head();
    } else {
      fact =
          Atom.of(
              Atom.TRIPLE,
              terms.term(),
              input.accept(TYPE) != null ? Constant.TYPE : terms.term(),
              terms.term());
      input.accept(".");
      if (!input.atEnd()) {
        throw input.expected("the end of the triple");
      }
    }
    if (fact.variables().findAny().isPresent()) {
      throw source.errorAt(0, "a fact cannot have a variable or a list");
    }
    return fact;
  }
}
