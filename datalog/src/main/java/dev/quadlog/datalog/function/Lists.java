package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongBiFunction;
import java.util.stream.Stream;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.datatypes.TypeMapper;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.RiotException;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.util.NodeFactoryExtra;
import org.jspecify.annotations.Nullable;

/** Lists are literals of a datatype of their own, whose text has the members in brackets. */
public final class Lists {
  public static final String DATATYPE = "urn:quadlog:list";

  private final Terms terms;

  Lists(Terms terms) {
    this.terms = terms;
  }

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case Call.LIST -> function(0, MANY, onIds(Lists::of)).with(NullHandling.PASSES_ON);
      case "list.size" -> function(1, onIds((lists, ids) -> lists.size(ids[0])));
      case "list.contains" -> function(2, onIds((lists, ids) -> lists.contains(ids[0], ids[1])));
      case "list.add" ->
          function(2, onIds((lists, ids) -> lists.add(ids[0], ids[1])))
              .with(NullHandling.PASSES_ON);
      default -> null;
    };
  }

  private static FunctionEntry.Code onIds(ToLongBiFunction<Lists, long[]> operation) {
    return site -> {
      Lists lists = new Lists(site.terms());
      return site.ofIds(ids -> operation.applyAsLong(lists, ids));
    };
  }

  long of(long[] members) {
    return literal(Arrays.stream(members).mapToObj(this::text).toList());
  }

  long size(long list) {
    return members(list).map(members -> TermIds.ofInteger(members.size())).orElse(TermIds.NONE);
  }

  long contains(long list, long member) {
    return members(list)
        .map(members -> TermIds.ofBoolean(members.contains(text(member))))
        .orElse(TermIds.NONE);
  }

  long add(long list, long member) {
    return members(list)
        .map(members -> literal(Stream.concat(members.stream(), Stream.of(text(member))).toList()))
        .orElse(TermIds.NONE);
  }

  private long literal(List<String> members) {
    RDFDatatype type = TypeMapper.getInstance().getSafeTypeByName(DATATYPE);
    return terms.id(NodeFactory.createLiteralDT("[" + String.join(", ", members) + "]", type));
  }

  /** Different terms have different texts. */
  private String text(long id) {
    if (!Terms.isTerm(id)) {
      return id == TermIds.UNBOUND ? "#unbound" : "#default";
    }
    Node node = terms.node(id);
    if (isList(node) || TermKind.of(id) == TermKind.INTEGER) {
      return node.getLiteralLexicalForm();
    }
    return node.isBlank() ? "_:" + node.getBlankNodeLabel() : NodeFmtLib.strNT(node);
  }

  private static boolean isList(Node node) {
    return node.isLiteral() && node.getLiteralDatatypeURI().equals(DATATYPE);
  }

  private Optional<List<String>> members(long list) {
    return Terms.isTerm(list) ? members(terms.node(list)) : Optional.empty();
  }

  /** The values of a list's members. It is an error if one is no term. */
  Optional<List<Value>> values(Value list) {
    return members(list.toNode()).map(members -> members.stream().map(Lists::value).toList());
  }

  private static Value value(String member) {
    try {
      return member.startsWith("[")
          ? StringValue.of(member)
          : Value.of(NodeFactoryExtra.parseNode(member));
    } catch (RiotException e) {
      throw new ValueError();
    }
  }

  private static Optional<List<String>> members(Node list) {
    if (!isList(list)) {
      return Optional.empty();
    }
    String text = list.getLiteralLexicalForm();
    List<String> members = new ArrayList<>();
    int start = 1;
    int depth = 0;
    boolean quoted = false;
    for (int i = 1; i < text.length() - 1; i++) {
      char c = text.charAt(i);
      if (quoted || c == '"') {
        quoted ^= c == '"';
        i += c == '\\' ? 1 : 0;
      } else if (c == '<' && text.charAt(i + 1) != '<' && text.charAt(i + 1) != '(') {
        i = Math.max(i, text.indexOf('>', i));
      } else if (c == ',' && depth == 0) {
        members.add(text.substring(start, i).strip());
        start = i + 1;
      } else {
        depth += c == '[' ? 1 : c == ']' ? -1 : 0;
      }
    }
    if (start < text.length() - 1) {
      members.add(text.substring(start, text.length() - 1).strip());
    }
    return Optional.of(members);
  }
}
