package dev.quadlog.datalog.proof;

import dev.quadlog.common.Resources;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.maintain.Compiled;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.storage.Snapshot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Why a fact holds. Predicates that no program wrote are left out, and their premises shown
 * instead.
 *
 * @param fact in the rule language
 * @param reason "loaded", the place of a rule, or a remark
 * @param rule the text of that rule, if it is one
 */
public record Proof(String fact, String reason, String rule, List<Proof> premises) {
  /** Proves a fact, given with the name of its predicate as programs write it. */
  public static Proof of(
      Atom fact, Compiled program, Snapshot snapshot, Printer printer, Resources resources) {
    return new ProofBuilder(program, snapshot, printer, resources).build(fact);
  }

  /** The tree, and below it the rules that it cites. */
  public String text() {
    StringBuilder text = new StringBuilder();
    Map<String, String> rules = new LinkedHashMap<>();
    append(text, "", "", rules);
    text.append(rules.isEmpty() ? "" : "\n");
    rules.forEach((written, place) -> text.append(place).append(": ").append(written).append('\n'));
    return text.toString();
  }

  private void append(StringBuilder text, String first, String indent, Map<String, String> rules) {
    text.append(first).append(fact).append(reason.isEmpty() ? "" : "  % " + reason).append('\n');
    if (!rule.isEmpty()) {
      rules.put(rule, reason);
    }
    for (int i = 0; i < premises.size(); i++) {
      boolean last = i == premises.size() - 1;
      premises
          .get(i)
          .append(text, indent + (last ? "└─ " : "├─ "), indent + (last ? "   " : "│  "), rules);
    }
  }
}
