package dev.quadlog.storage.load;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.Prefixes;
import dev.quadlog.storage.term.TermText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleSupplier;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.system.StreamRDFBase;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** Parses documents on a thread of its own, a few batches ahead of the consumer. */
final class RdfReader implements AutoCloseable {
  /**
   * Statements of one document.
   *
   * @param terms subject, predicate, object and graph of each; null for the default graph
   * @param texts further statements, likewise, that took the short cut
   * @param progress how much of all inputs has been read, or NaN
   */
  record Batch(
      String document,
      List<@Nullable Node> terms,
      List<@Nullable TermText> texts,
      double progress) {
    int size() {
      return (terms.size() + texts.size()) / 4;
    }
  }

  /** Room for tens of thousands of nested brackets. */
  private static final long STACK_BYTES = 32L << 20;

  private static final int BATCH_TERMS = 4096;
  private static final int BATCH_CHARS = 1 << 18;
  private static final int POLL_MILLIS = 20;

  private final BlockingQueue<Optional<Batch>> queue = new ArrayBlockingQueue<>(8);
  private final LoadListener listener;
  private final boolean shortCut;
  private final Thread thread;
  private final Map<String, String> prefixes = new ConcurrentHashMap<>();
  private volatile @Nullable Throwable failure;

  RdfReader(List<RdfInput> inputs, LoadListener listener, boolean shortCut) {
    this.shortCut = shortCut;
    this.listener = listener;
    thread = new Thread(null, () -> parseAll(inputs), "quadlog-parser", STACK_BYTES);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(
        (unused, e) -> {
          failure = e;
          queue.clear();
          queue.add(Optional.empty());
        });
    thread.start();
  }

  /** The next batch, or nothing at the end. Throws what the parser threw. */
  Optional<Batch> next(Cancellation cancellation) {
    try {
      while (true) {
        cancellation.check();
        Optional<Batch> batch = queue.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (failure instanceof RuntimeException e) {
          throw e;
        } else if (failure instanceof Error e) {
          throw e;
        }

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
    AtomicInteger numbers = new AtomicInteger();
    double total = inputs.stream().mapToDouble(RdfReader::weight).sum();
    double done = 0;
    for (RdfInput input : inputs) {

      double before = done;
      double weight = weight(input);
      new Unpacker(
              input,
              listener,
              numbers::getAndIncrement,
              (document, part) -> {
                Sink sink =
                    new Sink(document, () -> (before + weight * part.getAsDouble()) / total);
                new DocumentParser(document, listener).parse(sink, shortCut);
                sink.flush();
              })
          .unpack();
      done += weight;
    }
    send(Optional.empty());
  }

  private static double weight(RdfInput input) {
    return input.file() == null ? Double.NaN : (double) input.file().toFile().length();
  }

  private void send(Optional<Batch> batch) {
    try {
      queue.put(batch);
    } catch (InterruptedException e) {
      throw new QuadlogException("interrupted", e);
    }
  }

  private final class Sink extends StreamRDFBase implements PlainStatements.Sink {
    private final String document;
    private final @Nullable Node target;
    private final DoubleSupplier progress;
    private List<@Nullable Node> terms = new ArrayList<>(BATCH_TERMS);
    private final @Nullable TermText targetText;
    private List<@Nullable TermText> texts = new ArrayList<>();
    private long chars;

    Sink(Document document, DoubleSupplier progress) {
      this.document = document.name();
      this.progress = progress;
      String graph = document.options().graph();
      target = graph == null ? null : NodeFactory.createURI(graph);
      targetText = target == null ? null : TermText.of(target);
    }

    @Override
    public void plain(List<@Nullable TermText> statements) {
      for (int i = 0; i < statements.size(); i++) {
        TermText term = statements.get(i);
        texts.add(term == null ? targetText : term);
        chars += term == null ? 0 : term.bytes().length;
      }
      if (texts.size() >= BATCH_TERMS || chars > BATCH_CHARS) {
        flush();
      }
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
      send(Optional.of(new Batch(document, terms, texts, progress.getAsDouble())));
      terms = new ArrayList<>(terms.size());
      texts = new ArrayList<>(texts.size());
      chars = 0;
    }
  }
}
