package dev.quadlog.storage.load;

import com.apicatalog.jsonld.JsonLd;
import com.apicatalog.jsonld.JsonLdError;
import com.apicatalog.jsonld.JsonLdErrorCode;
import com.apicatalog.jsonld.JsonLdOptions;
import com.apicatalog.jsonld.deseralization.JsonLdToRdf;
import com.apicatalog.jsonld.document.JsonDocument;
import com.apicatalog.jsonld.uri.UriValidationPolicy;
import com.apicatalog.rdf.api.RdfQuadConsumer;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.common.SyntaxException;
import jakarta.json.Json;
import jakarta.json.JsonObject;
import jakarta.json.JsonString;
import jakarta.json.JsonStructure;
import jakarta.json.stream.JsonParser;
import jakarta.json.stream.JsonParsingException;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.apache.jena.datatypes.TypeMapper;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON-LD with Titanium. RIOT's adapter would fetch contexts, overlook text after the first
 * value, and print stack traces.
 */
final class JsonLdParser {
  private static final int NOWHERE = -1;

  /** Where Titanium says what it drops. */
  private static final Logger LOG = Logger.getLogger("com.apicatalog");

  private final Document document;
  private final LoadProfile profile;

  JsonLdParser(Document document, LoadProfile profile) {
    this.document = document;
    this.profile = profile;
  }

  void parse(StreamRDF sink) {
    JsonStructure json =
        json(SourceText.read(document.name(), document.content(), document.options().encoding()));
    JsonLdOptions options = new JsonLdOptions((iri, unused) -> context(iri));
    options.setBase(URI.create(document.base()));
    options.setUriValidation(UriValidationPolicy.SchemeOnly);
    options.setUndefinedTermsPolicy(JsonLdOptions.ProcessingPolicy.Fail);
    Handler log = new Log();
    LOG.setUseParentHandlers(false);
    LOG.addHandler(log);
    try {
      try {
        convert(json, options, sink);
      } catch (JsonLdError e) {
        if (e.getCode() != JsonLdErrorCode.UNDEFINED_TERM) {
          throw e;
        }
        // Expansion is over before the first statement comes.
        String key = String.valueOf(e.getMessage()).replaceFirst("(?s).*?\\[(.*)].*", "\"$1\"");
        profile
            .getErrorHandler()
            .warning(
                "keys that the context gives no IRI are left out, such as " + key,
                NOWHERE,
                NOWHERE);
        options.setUndefinedTermsPolicy(JsonLdOptions.ProcessingPolicy.Ignore);
        convert(json, options, sink);
      }
    } catch (JsonLdError | IllegalArgumentException e) {
      throw new QuadlogException(document.name() + ": " + e.getMessage(), e);
    } finally {
      LOG.removeHandler(log);
    }
    if (json instanceof JsonObject root && root.get("@context") instanceof JsonObject context) {
      context.forEach(
          (key, value) -> {
            if (key.matches("[A-Za-z][\\w-]*")
                && value instanceof JsonString iri
                && iri.getString().matches("\\w+:.*[/#]")) {
              sink.prefix(key, iri.getString());
            }
          });
    }
  }

  private void convert(JsonStructure json, JsonLdOptions options, StreamRDF sink)
      throws JsonLdError {
    JsonLdToRdf.with(JsonLdNodes.of(JsonLd.expand(JsonDocument.of(json)).options(options).get()))
        .produceGeneralizedRdf(options.isProduceGeneralizedRdf())
        .rdfDirection(options.getRdfDirection())
        .uriValidation(options.getUriValidation())
        .provide(new Statements(sink));
  }

  private JsonDocument context(URI iri) {
    Path file =
        Optional.ofNullable(document.options().contexts().get(iri.toString()))
            .or(() -> besideDocument(iri))
            .orElseThrow(
                () ->
                    new QuadlogException(
                        "%s needs the context <%s>, which is not fetched; put the context's object in its place, or load with --context IRI=FILE"
                            .formatted(document.name(), iri)));
    JsonDocument context =
        JsonDocument.of(json(SourceText.read(file, document.options().encoding())));
    context.setDocumentUrl(iri);
    return context;
  }

  /**
   * The file for an IRI within the folder of the document's base, if the document is a file too.
   */
  private Optional<Path> besideDocument(URI iri) {
    URI relative = URI.create(document.base()).resolve(".").relativize(iri);
    Path folder =
        document.file() == null ? null : document.file().toAbsolutePath().normalize().getParent();
    return folder == null || relative.isAbsolute()
        ? Optional.empty()
        : Optional.of(folder.resolve(relative.getPath()).normalize())
            .filter(file -> file.startsWith(folder) && Files.isRegularFile(file));
  }

  private static JsonStructure json(SourceText source) {
    try (JsonParser parser = Json.createParser(new StringReader(source.text()))) {
      parser.next();
      if (parser.getValue() instanceof JsonStructure json && !parser.hasNext()) {
        return json;
      }
      throw new SyntaxException(source.name(), 1, 1, "expected one JSON object or array", null);
    } catch (JsonParsingException e) {
      String reason = String.valueOf(e.getMessage()).replaceFirst(" at \\(line no=.*?\\)", "");
      throw new SyntaxException(
          source.name(),
          Math.max(1, e.getLocation().getLineNumber()),
          Math.max(1, e.getLocation().getColumnNumber()),
          reason,
          null);
    } catch (NoSuchElementException | NumberFormatException e) {
      throw new QuadlogException(source.name() + ": the JSON is cut short or garbled", e);
    }
  }

  private final class Statements implements RdfQuadConsumer {
    private final StreamRDF sink;

    Statements(StreamRDF sink) {
      this.sink = sink;
    }

    @Override
    public RdfQuadConsumer quad(
        String subject,
        String predicate,
        String object,
        @Nullable String datatype,
        @Nullable String language,
        @Nullable String direction,
        @Nullable String graph) {
      Node value;
      if (language != null) {
        value = profile.createLangLiteral(object, language, NOWHERE, NOWHERE);
      } else if (datatype != null) {
        value =
            profile.createTypedLiteral(
                object, TypeMapper.getInstance().getSafeTypeByName(datatype), NOWHERE, NOWHERE);
      } else {
        value = resource(object);
      }
      Triple triple = Triple.create(resource(subject), resource(predicate), value);
      if (graph == null) {
        sink.triple(triple);
      } else {
        sink.quad(Quad.create(resource(graph), triple));
      }
      return this;
    }

    private Node resource(String name) {
      if (RdfQuadConsumer.isBlank(name)) {
        return profile.createBlankNode(null, name, NOWHERE, NOWHERE);
      }
      profile.isOdd(name, NOWHERE, NOWHERE);
      return NodeFactory.createURI(name);
    }
  }

  /** Turns what this thread logs into warnings. */
  private final class Log extends Handler {
    private final Thread parser = Thread.currentThread();

    @Override
    public void publish(LogRecord entry) {
      if (parser.equals(Thread.currentThread()) && entry.getLevel().equals(Level.WARNING)) {
        profile
            .getErrorHandler()
            .warning(new SimpleFormatter().formatMessage(entry), NOWHERE, NOWHERE);
      }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
