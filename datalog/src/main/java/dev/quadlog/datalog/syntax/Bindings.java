package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.load.RdfSyntax;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes sense of {@code @input}, {@code @bind} and {@code @mapping}. */
final class Bindings {
  private static final Pattern KIND = Pattern.compile("\\s*(\\w+)(.*)");
  private static final Pattern OPTION =
      Pattern.compile("[\\s,]*(\\w+)\\s*=\\s*(?:'([^']*)'|([^\\s,]+))[\\s,]*");
  private static final Map<String, FileBinding.Type> TYPES =
      Map.of(
          "string", FileBinding.Type.STRING,
          "int", FileBinding.Type.INTEGER,
          "integer", FileBinding.Type.INTEGER,
          "long", FileBinding.Type.INTEGER,
          "decimal", FileBinding.Type.DECIMAL,
          "double", FileBinding.Type.DOUBLE,
          "float", FileBinding.Type.DOUBLE,
          "boolean", FileBinding.Type.BOOLEAN,
          "date", FileBinding.Type.DATE,
          "iri", FileBinding.Type.IRI);

  private final Clauses clauses;
  private final Signatures signatures;
  private final List<FileBinding> inputs = new ArrayList<>();
  private final List<FileBinding> exports = new ArrayList<>();

  Bindings(Clauses clauses, Signatures signatures) {
    this.clauses = clauses;
    this.signatures = signatures;
    Set<PredicateName> read = inputPredicates(clauses);
    for (Annotation bind : clauses.annotations("bind")) {
      (read.contains(bind.predicate()) ? inputs : exports).add(binding(bind));
    }
    for (Annotation input : clauses.annotations("input")) {
      if (!read.contains(input.predicate()) && !signatures.isDefined(input.predicate())) {
        throw input.origin().error("the input " + input.predicate() + " needs a @bind, or facts");
      }
    }
    clauses.annotations("mapping").forEach(signatures::arity);
  }

  /** A bound predicate is read from its files if it is an input, or no output. */
  static Set<PredicateName> inputPredicates(Clauses clauses) {
    Function<String, Set<PredicateName>> marked =
        name ->
            clauses.annotations(name).stream()
                .map(Annotation::predicate)
                .collect(Collectors.toSet());
    Set<PredicateName> written = marked.apply("output");
    written.removeAll(marked.apply("input"));
    Set<PredicateName> read = marked.apply("bind");
    read.removeAll(written);
    return read;
  }

  List<FileBinding> inputs() {
    return inputs;
  }

  List<FileBinding> exports() {
    return exports;
  }

  /** The rules that give the inputs their rows. */
  List<Rule> rules() {
    return inputs.stream()
        .map(
            input -> {
              Atom head = Atom.of(input.predicate(), Variable.columns(input.columns().size()));
              return new Rule(head, List.of(head.named(input.table())), input.origin());
            })
        .distinct()
        .toList();
  }

  private FileBinding binding(Annotation bind) {
    Origin origin = bind.origin();
    Matcher kind = KIND.matcher(bind.argument(1));
    String format = kind.matches() ? kind.group(1).toLowerCase(Locale.ROOT) : "";
    boolean rdf = format.equals("rdf") || RdfSyntax.named(format).isPresent();
    if (!rdf && !format.equals("csv") && !format.equals("tsv")) {
      throw origin.error(
          "the source \"" + bind.argument(1) + "\" is not supported; use csv, tsv or rdf");
    }
    FileBinding.Options options = options(format, kind.group(2).strip(), origin);
    List<FileBinding.Column> columns = columns(bind);
    if (rdf && columns.size() != 3 && columns.size() != 4) {
      throw origin.error("a predicate that is bound to RDF needs 3 or 4 arguments");
    }
    try {
      Path file =
          Includes.beside(origin.source(), Path.of(bind.argument(2), bind.argument(3)).toString());
      return new FileBinding(bind.predicate(), rdf, file, options, columns, origin);
    } catch (InvalidPathException e) {
      throw origin.error("bad path: " + e.getReason());
    }
  }

  private static FileBinding.Options options(String format, String text, Origin origin) {
    boolean csv = format.matches("[ct]sv");
    Character delimiter = format.equals("tsv") ? '\t' : null;
    Boolean header = null;
    Character decimal = null;
    Charset encoding = origin.source().encoding();
    Matcher option = OPTION.matcher(text);
    for (;
        option.regionStart() < option.regionEnd();
        option.region(option.end(), option.regionEnd())) {
      String name = option.lookingAt() ? option.group(1) : "";
      String value =
          name.isEmpty()
              ? ""
              : Objects.requireNonNullElse(option.group(2), option.group(3)).replace("\\t", "\t");
      if (csv && name.equalsIgnoreCase("useHeaders") && value.matches("true|false")) {
        header = value.equals("true");
      } else if (csv
          && name.equals("delimiter")
          && value.matches("[^\"\r\n]")
          && value.length() == 1) {
        delimiter = value.charAt(0);
      } else if (csv && name.equals("decimal") && value.matches("[.,]")) {
        decimal = value.charAt(0);
      } else if (name.equals("encoding")
          && value.matches("\\p{Alnum}[\\w.:+-]*")
          && Charset.isSupported(value)) {
        encoding = Charset.forName(value);
      } else {
        throw origin.error(
            "the option \"%s\" is not supported; CSV takes useHeaders=true, delimiter=';', decimal=',' and encoding=windows-1252"
                .formatted(text.substring(option.regionStart())));
      }
    }
    return new FileBinding.Options(delimiter, header, decimal, encoding);
  }

  private List<FileBinding.Column> columns(Annotation bind) {
    int arity = signatures.arity(bind);
    List<FileBinding.Column> columns =
        new ArrayList<>(
            Collections.nCopies(arity, new FileBinding.Column("", FileBinding.Type.STRING)));
    for (Annotation mapping : clauses.annotations("mapping")) {
      if (!mapping.predicate().equals(bind.predicate())) {
        continue;
      }
      int position =
          mapping.argument(1).matches("\\d{1,9}") ? Integer.parseInt(mapping.argument(1)) : arity;
      FileBinding.Type type = TYPES.get(mapping.argument(3).toLowerCase(Locale.ROOT));
      if (position >= arity) {
        throw mapping
            .origin()
            .error("%s has the positions 0 to %s".formatted(bind.predicate(), arity - 1));
      }
      if (type == null) {
        throw mapping
            .origin()
            .error(
                "the type \"%s\" is not supported; use one of %s"
                    .formatted(
                        mapping.argument(3), String.join(", ", new TreeSet<>(TYPES.keySet()))));
      }
      columns.set(position, new FileBinding.Column(mapping.argument(2), type));
    }
    return columns;
  }
}
