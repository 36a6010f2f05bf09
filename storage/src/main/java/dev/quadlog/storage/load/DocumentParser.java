package dev.quadlog.storage.load;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.common.SyntaxException;
import dev.quadlog.common.TextReader;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.riot.system.StreamRDFWrapper;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Quad;

/** Parses one document, and gives each fault its place. */
final class DocumentParser {
  private final Document document;
  private final RdfSyntax syntax;
  private final LoadListener listener;
  private final LoadProfile profile;

  DocumentParser(Document document, LoadListener listener) {
    this.document = document;
    this.listener = listener;
    syntax = SyntaxGuess.of(document, listener);
    profile = new LoadProfile(document, syntax, listener);
  }

  /** Without the {@code shortCut}, all statements come as nodes. */
  void parse(PlainStatements.Sink sink, boolean shortCut) throws IOException {
    if (document.whole() && document.head().isBlank()) {
      return;
    }
    try {
      if (syntax == RdfSyntax.RDF_XML) {
        profile.parse(new Guard(XmlProlog.checkedText(document)), sink);
      } else if (syntax == RdfSyntax.JSON_LD) {
        new JsonLdParser(document, profile).parse(sink);
      } else if (syntax.isLineBased()
          && document.options().lenient()
          && !SyntaxGuess.hasPrefixes(document)) {
        parseLines(sink);
      } else if (shortCut && document.options().encoding() == null) {
        InputStream rest = new PlainStatements(document, syntax, profile, sink).read();
        profile.parse(new Guard(new TextReader(document.name(), rest, null)), sink);
      } else {
        profile.parse(new Guard(document.text()), sink);
      }
    } catch (SyntaxException e) {
      throw withHint(e);
    } catch (StackOverflowError e) {
      throw new QuadlogException(document.name() + ": the document is nested too deeply", e);
    } catch (JenaException | AtlasException e) {
      throw e.getCause() instanceof IOException cause
          ? QuadlogException.of("cannot read " + document.name(), cause)
          : new QuadlogException(document.name() + ": " + e.getMessage(), e);
    }
  }

  private SyntaxException withHint(SyntaxException fault) {
    Optional<RdfSyntax> other = SyntaxGuess.instead(syntax, document);
    String hint = "";
    if (other.isPresent()) {
      hint =
          "; the text looks like %s, which --format %s reads"
              .formatted(other.get().lang().getLabel(), other.get().extension());
    } else if (document.options().lenient() && !syntax.isLineBased()) {
      hint = "; --lenient skips lines of N-Triples and N-Quads only";
    }
    return hint.isEmpty()
        ? fault
        : new SyntaxException(
            fault.source(), fault.line(), fault.column(), fault.reason() + hint, null);
  }

  /** Parses each line by itself, so that a broken one takes no other with it. */
  private void parseLines(StreamRDF sink) throws IOException {
    TextReader text = document.text().markingFaults();
    BufferedReader lines = new BufferedReader(new Guard(text));
    Held held = new Held(sink);
    SyntaxException first = null;
    long number = 0;
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      number++;
      try {
        text.check(line, number);
        profile.parseLine(line, number, held);
        held.release();
      } catch (SyntaxException e) {
        held.statements.clear();
        first = first == null ? e : first;
        listener.skipped(requireNonNull(e.getMessage()));
      }
    }
    if (first != null && !held.any) {
      throw first;
    }
  }

  /** Keeps the statements of a line back until all of it has parsed. */
  private static final class Held extends StreamRDFWrapper {
    private final List<Runnable> statements = new ArrayList<>();
    private boolean any;

    Held(StreamRDF sink) {
      super(sink);
    }

    @Override
    public void triple(Triple triple) {
      statements.add(() -> other.triple(triple));
    }

    @Override
    public void quad(Quad quad) {
      statements.add(() -> other.quad(quad));
    }

    void release() {
      any |= !statements.isEmpty();
      statements.forEach(Runnable::run);
      statements.clear();
    }
  }

  /**
   * Ends a term that would fill the heap. It also keeps RIOT from taking an I/O error for the end
   * of the input, which would load half a file.
   */
  private final class Guard extends FilterReader {
    private final int limit = SourceText.maxLength();
    private long progress;
    private long sinceProgress;

    Guard(TextReader text) {
      super(text);
    }

    @Override
    public int read(char[] target, int offset, int length) {
      if (progress != profile.progress()) {
        progress = profile.progress();
        sinceProgress = 0;
      } else if (sinceProgress > limit) {
        throw new QuadlogException(
            "%s:%s: %s; is a closing quote missing?"
                .formatted(document.name(), profile.line(), SourceText.tooLong("the next term")));
      }
      try {
        int count = super.read(target, offset, length);
        sinceProgress += count;
        return count;
      } catch (IOException e) {
        throw QuadlogException.of("cannot read " + document.name(), e);
      }
    }
  }
}
