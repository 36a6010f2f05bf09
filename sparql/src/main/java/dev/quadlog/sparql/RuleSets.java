package dev.quadlog.sparql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.lower.TripleRules;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.syntax.Includes;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.sparql.translate.Translator;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/** Makes rule sets from Datalog, from SPARQL and from the ontology languages that are built in. */
public final class RuleSets {
  public static final List<String> BUILT_IN = List.of("rdfs", "owl2-rl", "owl2-ql");

  private static final Pattern SPARQL =
      Pattern.compile(
          "(?i)(?:\\s++|#(?!F\\b).*+)*+(?:(?:PREFIX|BASE|VERSION)\\s++[^\\s(]|(?:CONSTRUCT|SELECT|ASK|DESCRIBE|INSERT)\\s*+[^\\s(.,:])");

  private RuleSets() {}

  /** One of those that are {@link #BUILT_IN}. */
  public static RuleSet builtIn(String name) {
    return RuleSet.of(
        name,
        true,
        resource(name),
        (including, included) -> Optional.of(resource(included)),
        OptionalInt.empty());
  }

  /** The built-in rules of a name, or else those of a file, which by default are named after it. */
  public static RuleSet find(
      String source, @Nullable String name, @Nullable Charset encoding, OptionalInt maxDepth) {
    if (BUILT_IN.contains(source)) {
      return builtIn(source);
    }
    if (source.matches("[\\w-]+") && !Files.exists(Path.of(source))) {
      throw new QuadlogException(
          "there is no file "
              + source
              + ", and the built-in rules are "
              + String.join(", ", BUILT_IN));
    }
    return of(
        Objects.requireNonNullElse(name, stem(source)),
        SourceText.read(Path.of(source), encoding),
        maxDepth);
  }

  /** One of some sets, by its name or by the file that it was added from. */
  public static RuleSet named(String name, List<RuleSet> sets) {
    List<String> names = sets.stream().map(RuleSet::name).toList();
    return RuleSet.named(
        !names.contains(name) && names.contains(stem(name)) ? stem(name) : name, sets);
  }

  private static String stem(String file) {
    return file.replaceFirst("(?s).*[/\\\\]", "").replaceFirst("(?<=.)\\.[^.]*$", "");
  }

  private static SourceText resource(String name) {
    try (InputStream in =
        requireNonNull(RuleSets.class.getResourceAsStream("rules/" + name + ".dl"))) {
      return new SourceText(
          name + ".dl", new String(in.readAllBytes(), UTF_8), "urn:quadlog:rules:" + name);
    } catch (IOException e) {
      throw QuadlogException.of("cannot read the rules of " + name, e);
    }
  }

  /**
   * A Datalog program, or a CONSTRUCT query, which is stored as the program that it translates to.
   */
  public static RuleSet of(String name, SourceText text, OptionalInt maxDepth) {
    if (!SPARQL.matcher(text.text()).lookingAt()) {
      return RuleSet.of(name, false, text, Includes.FILES, maxDepth);
    }
    Query query = SparqlParser.query(text, Map.of());
    if (!query.isConstructType()) {
      throw new QuadlogException(text.name() + " is not a CONSTRUCT query, so it is no rule");
    }
    String rules = Printer.print(TripleRules.of(Translator.asRule(query)));
    return RuleSet.of(
        name,
        true,
        new SourceText(text.name() + " as Datalog", rules, text.base()),
        Includes.FILES,
        maxDepth);
  }
}
