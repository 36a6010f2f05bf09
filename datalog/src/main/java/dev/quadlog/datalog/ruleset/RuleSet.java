package dev.quadlog.datalog.ruleset;

import static java.util.stream.Collectors.joining;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.syntax.Clauses;
import dev.quadlog.datalog.syntax.Includes;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.Documents;
import dev.quadlog.storage.Fields;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Transaction;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Rules that are added and removed together. It holds every text that they need, so the store does
 * not depend on files.
 *
 * @param closed whether its predicates are its own, so that it shares only triples with others
 * @param includes the included texts, by the base of the includer, a line break and the name
 */
public record RuleSet(
    String name,
    boolean closed,
    SourceText text,
    Map<String, SourceText> includes,
    OptionalInt maxDepth) {
  private static final String DOCUMENTS = "rules/";
  private static final Pattern NAME = Pattern.compile("[^\\p{Cc}]{1,64}");

  public RuleSet {
    includes = Collections.unmodifiableMap(new TreeMap<>(includes));
    if (!NAME.matcher(name).matches()) {
      throw new QuadlogException(
          "the name of a rule set needs 1 to 64 characters, and no control character");
    }
  }

  /** Parses a text, to collect those that it includes. */
  public static RuleSet of(
      String name, boolean closed, SourceText text, Includes finder, OptionalInt maxDepth) {
    Map<String, SourceText> found = new HashMap<>();
    Includes collecting =
        (including, included) -> {
          Optional<SourceText> result = finder.find(including, included);
          result.ifPresent(source -> found.put(key(including, included), source));
          return result;
        };
    ProgramParser.read(text, collecting, name);
    return new RuleSet(name, closed, text, found, maxDepth);
  }

  private static String key(SourceText including, String name) {
    return including.base() + "\n" + name;
  }

  /** Throws if it does not fit predicates of these arities. */
  public void checkAgainst(Map<PredicateName, Integer> others) {
    clauses().script(closed ? Map.of() : others);
  }

  Clauses clauses() {
    return ProgramParser.read(
        text,
        (including, included) -> Optional.ofNullable(includes.get(key(including, included))),
        name);
  }

  /** Those of a store, in the order of their names. */
  public static List<RuleSet> all(Snapshot snapshot) {
    Documents documents = snapshot.documents();
    return documents.names(DOCUMENTS).stream()
        .map(
            key ->
                decode(
                    key.substring(DOCUMENTS.length()),
                    new Fields.Reader(documents.get(key).orElseThrow())))
        .toList();
  }

  public static RuleSet named(String name, List<RuleSet> sets) {
    String names = sets.stream().map(RuleSet::name).collect(joining(", "));
    return sets.stream()
        .filter(set -> set.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new QuadlogException(
                    "the store has no rule set called "
                        + name
                        + (sets.isEmpty() ? "" : "; it has " + names)));
  }

  public void save(Transaction transaction) {
    transaction.documents().put(DOCUMENTS + name, encode());
  }

  public void delete(Transaction transaction) {
    transaction.documents().delete(DOCUMENTS + name);
  }

  byte[] encode() {
    Fields.Writer out = new Fields.Writer().number(closed ? 1 : 0).number(maxDepth.orElse(-1));
    write(text, out);
    out.number(includes.size());
    includes.forEach((key, source) -> write(source, out.text(key)));
    return out.toBytes();
  }

  private static void write(SourceText source, Fields.Writer out) {
    out.text(source.name()).text(source.text()).text(source.base());
  }

  private static RuleSet decode(String name, Fields.Reader in) {
    boolean closed = in.number() == 1;
    int maxDepth = in.number();
    SourceText text = new SourceText(in.text(), in.text(), in.text());
    Map<String, SourceText> includes = new HashMap<>();
    for (int count = in.number(); count > 0; count--) {
      includes.put(in.text(), new SourceText(in.text(), in.text(), in.text()));
    }
    return new RuleSet(
        name,
        closed,
        text,
        includes,
        maxDepth < 0 ? OptionalInt.empty() : OptionalInt.of(maxDepth));
  }
}
