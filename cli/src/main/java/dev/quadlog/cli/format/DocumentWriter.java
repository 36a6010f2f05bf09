package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.output.WriterOutputStream;
import org.apache.jena.graph.Node;
import org.apache.jena.query.ARQ;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.riot.rowset.RowSetWriter;
import org.apache.jena.riot.rowset.RowSetWriterRegistry;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.exec.RowSetStream;
import org.apache.jena.sparql.util.Context;

/** SPARQL's JSON and XML results, by Jena's writers. */
final class DocumentWriter implements ResultWriter {
  private static final Pattern NOT_XML =
      Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uFFFE\\uFFFF]");

  private final Writer out;
  private final Lang format;
  private final Context context = new Context();

  DocumentWriter(Writer out, Lang format) {
    this.out = out;
    this.format = format;
    // The store's labels are short, and new ones would need a table.
    context.setTrue(ARQ.outputGraphBNodeLabels);
  }

  @Override
  public void write(Rows rows) throws IOException {
    List<Var> variables = rows.columns().stream().map(Var::alloc).toList();
    Iterator<Binding> bindings =
        Stream.generate(rows::next)
            .takeWhile(more -> more)
            .map(unused -> binding(rows, variables))
            .iterator();
    OutputStream bytes = bytes();
    writer().write(bytes, RowSetStream.create(variables, bindings), context);
    bytes.flush();
  }

  private Binding binding(Rows rows, List<Var> variables) {
    BindingBuilder binding = Binding.builder();
    for (int column = 0; column < variables.size(); column++) {
      Node term = rows.get(column);
      if (term == null) {
        continue;
      }
      if (format.equals(ResultSetLang.RS_XML) && NOT_XML.matcher(term.toString()).find()) {
        throw new QuadlogException(
            "a value of "
                + variables.get(column)
                + " has a character that XML cannot hold; use another format");
      }
      binding.add(variables.get(column), term);
    }
    return binding.build();
  }

  @Override
  public void write(boolean answer) throws IOException {
    OutputStream bytes = bytes();
    writer().write(bytes, answer, context);
    bytes.flush();
  }

  private RowSetWriter writer() {
    return RowSetWriterRegistry.getFactory(format).create(format);
  }

  private OutputStream bytes() throws IOException {
    return WriterOutputStream.builder().setWriter(out).setCharset(UTF_8).get();
  }
}
