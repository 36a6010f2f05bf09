package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.SyntaxException;
import dev.quadlog.storage.term.TermText;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * A short cut through Turtle, TriG, N-Triples and N-Quads, several times as fast as RIOT. It takes
 * the statements whose terms are {@linkplain PlainTerms plain}, and judges no others: RIOT gets
 * such a line of a line-based document, and all the rest of any other. So RIOT alone decides what
 * is an error.
 */
final class PlainStatements {
  private static final TermText TYPE = TermText.of(RDF.Nodes.type);
  private static final int MAX_DEPTH = 32;

  /** Takes statements in either form. */
  interface Sink extends StreamRDF {
    /**
     * Subject, predicate, object and graph of each; null is the default graph. The list is reused.
     */
    void plain(List<@Nullable TermText> statements);
  }

  private final ByteWindow in;
  private final PlainTerms terms;
  private final RdfSyntax syntax;
  private final LoadProfile profile;
  private final Sink sink;
  private final List<@Nullable TermText> held = new ArrayList<>();

  PlainStatements(Document document, RdfSyntax syntax, LoadProfile profile, Sink sink) {
    this.syntax = syntax;
    this.profile = profile;
    this.sink = sink;
    in = new ByteWindow(document.content(), document.whole());
    terms = new PlainTerms(in, profile, !syntax.isLineBased(), document.number());
  }

  /** Reads as far as it can, and returns what is left for RIOT. */
  InputStream read() throws IOException {
    in.fill();
    if (in.at(0) == 0 || in.at(1) == 0) {
      // UTF-16 or UTF-32.
      return in.rest();
    }
    while (true) {
      in.fill();
      ByteWindow.Mark start = in.mark();
      boolean plain = in.skipSpace();
      if (plain && in.atEnd()) {
        return InputStream.nullInputStream();
      }
      start = plain ? in.mark() : start;
      held.clear();
      if (plain && (syntax.isLineBased() ? line() : statement())) {
        sink.plain(held);
        continue;
      }
      in.reset(start);
      if (!plain || !syntax.isLineBased() || !passLine()) {
        in.reset(start);
        return in.rest();
      }
    }
  }

  private boolean passLine() {
    String indent = " ".repeat((int) Math.min(in.column(in.position) - 1, Short.MAX_VALUE));
    String line = in.restOfLine();
    try {
      if (line != null) {
        profile.parseLine(indent + line, in.line, sink);
      }
      return line != null;
    } catch (SyntaxException perhapsContinued) {
      return false;
    }
  }

  private boolean line() {
    TermText subject = terms.resource();
    TermText predicate = subject != null && in.skipSpace() ? terms.iri() : null;
    TermText object = predicate != null && in.skipSpace() ? terms.object() : null;
    if (object == null || !in.skipSpace()) {
      return false;
    }
    boolean named = syntax == RdfSyntax.N_QUADS && in.peek() != '.';
    TermText graph = named ? terms.resource() : null;
    hold(subject, predicate, object, graph);
    return (!named || graph != null) && end();
  }

  private boolean statement() {
    boolean turtleStyle = in.acceptWord("@prefix");
    if (turtleStyle || in.acceptWord("PREFIX")) {
      Map.Entry<String, TermText> declared = in.skipSpace() ? terms.prefixDeclaration() : null;
      if (declared == null || (turtleStyle && !end())) {
        return false;
      }
      String iri = new String(declared.getValue().bytes(), UTF_8);
      terms.declare(declared.getKey(), declared.getValue());
      profile.getPrefixMap().add(declared.getKey(), iri);
      sink.prefix(declared.getKey(), iri);
      return true;
    }
    TermText subject = terms.resource();
    return subject != null && properties(subject, 0) && end();
  }

  private boolean properties(TermText subject, int depth) {
    do {
      TermText predicate = !in.skipSpace() ? null : in.acceptWord("a") ? TYPE : terms.iri();
      do {
        TermText object = predicate != null && in.skipSpace() ? object(depth) : null;
        if (object == null || !in.skipSpace()) {
          return false;
        }
        hold(subject, predicate, object, null);
      } while (in.accept(','));
    } while (in.accept(';') && in.skipSpace() && in.peek() != '.' && in.peek() != ']');
    return true;
  }

  private @Nullable TermText object(int depth) {
    if (!in.accept('[')) {
      return terms.object();
    }
    TermText blank = terms.newBlankNode();
    return depth < MAX_DEPTH
            && in.skipSpace()
            && (in.accept(']') || (properties(blank, depth + 1) && in.accept(']')))
        ? blank
        : null;
  }

  /** A full stop that begins no number and continues no name. */
  private boolean end() {
    return in.skipSpace() && in.accept('.') && (in.atEnd() || " \t\r\n".indexOf(in.peek()) >= 0);
  }

  private void hold(
      @Nullable TermText subject,
      @Nullable TermText predicate,
      TermText object,
      @Nullable TermText graph) {
    held.add(subject);
    held.add(predicate);
    held.add(object);
    held.add(graph);
  }
}
