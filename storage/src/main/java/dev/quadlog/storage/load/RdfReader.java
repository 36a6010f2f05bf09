package dev.quadlog.storage.load;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import dev.quadlog.common.Utf8Reader;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.term.TermText;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParserRegistry;
import org.apache.jena.riot.RIOT;
import org.apache.jena.riot.ReaderRIOT;
import org.apache.jena.riot.system.ErrorHandler;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** Parses documents on a thread of its own, a few batches ahead of the consumer. */
final class RdfReader implements AutoCloseable {
  /**
   * Statements of one document.
   *
   * @param terms subject, predicate, object and graph of each; null for the default graph
   * @param bytesRead the stored bytes consumed so far, of all documents
   */
  record Batch(int document, List<@Nullable Node> terms, long bytesRead) {}

  private static final int BATCH_TERMS = 4096;
  private static final int BATCH_CHARS = 1 << 18;
  private static final int POLL_MILLIS = 20;

  private final BlockingQueue<Optional<Batch>> queue = new ArrayBlockingQueue<>(8);
  private final LoadListener listener;
  private final Thread thread;
  private final Map<String, String> prefixes = new ConcurrentHashMap<>();
  private volatile @Nullable Throwable failure;

  RdfReader(List<RdfInput> inputs, LoadListener listener) {
    this.listener = listener;
    thread = new Thread(() -> parseAll(inputs), "quadlog-parser");
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((unused, e) -> failure = e);
    thread.start();
  }

  /** The next batch, or nothing at the end. Throws what the parser threw. */
  Optional<Batch> next(Cancellation cancellation) {
    try {
      while (true) {
        cancellation.check();
        if (failure instanceof RuntimeException e) {
          throw e;
        } else if (failure instanceof Error e) {
          throw e;
        }
        Optional<Batch> batch = queue.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (batch != null) {
          return batch;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new QuadlogException("interrupted", e);
    }
  }

  /** The first IRI of each prefix that the documents have declared so far. */
  Map<String, String> prefixes() {
    return new TreeMap<>(prefixes);
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void parseAll(List<RdfInput> inputs) {
    long bytesBefore = 0;
    for (int document = 0; document < inputs.size(); document++) {
      RdfInput input = inputs.get(document);
      try (BoundedInputStream raw =
              BoundedInputStream.builder().setInputStream(input.open()).get();
          InputStream content = Decompression.open(raw)) {
        long offset = bytesBefore;
        parse(input, content, new Sink(document, input, () -> offset + raw.getCount()));
        bytesBefore += input.size();
      } catch (IOException e) {
        throw QuadlogException.of("cannot read " + input.name(), e);
      } catch (StackOverflowError e) {
        throw new QuadlogException(input.name() + ": the document is nested too deeply", e);
      } catch (JenaException | AtlasException e) {
        throw e.getCause() instanceof IOException cause
            ? QuadlogException.of("cannot read " + input.name(), cause)
            : new QuadlogException(input.name() + ": " + e.getMessage(), e);
      }
    }
    send(Optional.empty());
  }

  private void parse(RdfInput input, InputStream content, Sink sink) {
    Lang lang = input.syntax().lang();
    LoadProfile profile = new LoadProfile(input, new Errors(input.name()));
    ReaderRIOT parser = RDFParserRegistry.getFactory(lang).create(lang, profile);
    String base = input.effectiveBase();
    if (input.syntax() == RdfSyntax.RDF_XML) {
      // XML declares its own encoding.
      parser.read(content, base, null, sink, RIOT.getContext());
    } else {
      parser.read(new FailingReader(input.name(), content), base, null, sink, RIOT.getContext());
    }
    sink.flush();
  }

  private void send(Optional<Batch> batch) {
    try {
      queue.put(batch);
    } catch (InterruptedException e) {
      throw new QuadlogException("interrupted", e);
    }
  }

  /** RIOT takes some I/O errors for the end of the input, which would load half a file. */
  private static final class FailingReader extends FilterReader {
    private final String name;

    FailingReader(String name, InputStream content) {
      super(new Utf8Reader(name, content));
      this.name = name;
    }

    @Override
    public int read(char[] target, int offset, int length) {
      try {
        return super.read(target, offset, length);
      } catch (IOException e) {
        throw QuadlogException.of("cannot read " + name, e);
      }
    }
  }

  private final class Errors implements ErrorHandler {
    private final String name;

    Errors(String name) {
      this.name = name;
    }

    @Override
    public void warning(String message, long line, long column) {
      listener.warning(requireNonNull(located(message, line, column).getMessage()));
    }

    @Override
    public void error(String message, long line, long column) {
      throw located(message, line, column);
    }

    @Override
    public void fatal(String message, long line, long column) {
      throw located(message, line, column);
    }

    private QuadlogException located(String message, long line, long column) {
      return line > 0
          ? new SyntaxException(name, line, Math.max(column, 1), message, null)
          : new QuadlogException(name + ": " + message);
    }
  }

  private final class Sink extends StreamRDFBase {
    private final int document;
    private final @Nullable Node target;
    private final LongSupplier bytesRead;
    private List<@Nullable Node> terms = new ArrayList<>(BATCH_TERMS);
    private long chars;

    Sink(int document, RdfInput input, LongSupplier bytesRead) {
      this.document = document;
      this.bytesRead = bytesRead;
      target = input.graph() == null ? null : NodeFactory.createURI(input.graph());
    }

    @Override
    public void prefix(String prefix, String iri) {
      if (prefixes.size() < Prefixes.MAX && TermText.isUnicode(prefix + iri)) {
        prefixes.putIfAbsent(prefix, iri);
      }
    }

    @Override
    public void triple(Triple triple) {
      add(triple.getSubject(), triple.getPredicate(), triple.getObject(), target);
    }

    // By identity: a graph that is named with the same IRI as RIOT's marker is a named graph.
    @SuppressWarnings("ReferenceEquality")
    @Override
    public void quad(Quad quad) {
      Node graph = quad.getGraph();
      boolean unnamed = graph == null || graph == Quad.defaultGraphNodeGenerated;
      add(quad.getSubject(), quad.getPredicate(), quad.getObject(), unnamed ? target : graph);
    }

    private void add(Node subject, Node predicate, Node object, @Nullable Node graph) {
      terms.add(subject);
      terms.add(predicate);
      terms.add(object);
      terms.add(graph);
      chars += object.isLiteral() ? object.getLiteralLexicalForm().length() : 0;
      chars += object.isURI() ? object.getURI().length() : 0;
      if (terms.size() == BATCH_TERMS || chars > BATCH_CHARS) {
        flush();
      }
    }

    void flush() {
      send(Optional.of(new Batch(document, terms, bytesRead.getAsLong())));
      terms = new ArrayList<>(BATCH_TERMS);
      chars = 0;
    }
  }
}
