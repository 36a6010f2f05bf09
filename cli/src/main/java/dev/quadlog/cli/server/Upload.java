package dev.quadlog.cli.server;

import static java.util.Objects.requireNonNull;

import dev.quadlog.api.RdfSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.MimeTypes;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.http.MultiPartConfig;
import org.eclipse.jetty.http.MultiPartFormData;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.util.Attributes;
import org.jspecify.annotations.Nullable;

/** The RDF documents in a request's body: the body itself, or the parts of a form. */
final class Upload implements AutoCloseable {
  private static final String MULTIPART = "multipart/form-data";
  private static final int MAX_PARTS = 1000;
  private static final Map<String, String> FORMATS =
      Map.of(
          "text/turtle",
          "ttl",
          "application/x-turtle",
          "ttl",
          "application/n-triples",
          "nt",
          "text/plain",
          "nt",
          "application/rdf+xml",
          "rdf",
          "application/ld+json",
          "jsonld",
          "application/trig",
          "trig",
          "application/n-quads",
          "nq");

  private final Exchange exchange;
  private final String base;
  private boolean hasJsonLd;
  private MultiPartFormData.@Nullable Parts parts;

  Upload(Exchange exchange, String base) {
    this.exchange = exchange;
    this.base = base;
  }

  static boolean hasQuads(String mediaType) {
    return mediaType.equals("application/trig") || mediaType.equals("application/n-quads");
  }

  /** Whether a document is JSON-LD, whose type does not say if it names graphs. */
  boolean mayHideQuads() {
    return hasJsonLd;
  }

  static void check(String mediaType, boolean quadsAllowed) {
    if (hasQuads(mediaType) && !quadsAllowed) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE_415,
          "a graph takes triples; POST quads to " + GraphStore.PATH + " itself");
    } else if (!FORMATS.containsKey(mediaType) && !mediaType.equals(MULTIPART)) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE_415,
          "the Content-Type must be one of " + String.join(", ", new TreeSet<>(FORMATS.keySet())));
    }
  }

  List<RdfSource> sources() {
    InputStream body;
    try {
      body = exchange.body.open();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String type = requireNonNull(exchange.header("Content-Type"));
    if (!exchange.mediaType().equals(MULTIPART)) {
      return List.of(source(body, "body", type));
    }
    MultiPartConfig limits =
        new MultiPartConfig.Builder()
            .location(Path.of(System.getProperty("java.io.tmpdir")))
            .maxParts(MAX_PARTS)
            .maxSize(-1)
            .maxPartSize(-1)
            .useFilesForPartsWithoutFileName(true)
            .build();
    try {
      parts =
          MultiPartFormData.getParts(
              Content.Source.from(body), new Attributes.Mapped(), type, limits);
    } catch (RuntimeException e) {
      throw HttpError.badRequest(
          "cannot read the form: " + ExceptionUtils.getRootCause(e).getMessage());
    }
    return StreamSupport.stream(parts.spliterator(), false).map(this::source).toList();
  }

  private RdfSource source(MultiPart.Part part) {
    String name = Objects.toString(part.getFileName(), "part");
    String type = Objects.toString(part.getHeaders().get("Content-Type"), "");
    Lang byName = RDFLanguages.pathnameToLang(name);
    if (!FORMATS.containsKey(Negotiation.mediaType(type))
        || (byName != null && type.startsWith("text/plain"))) {
      type = byName == null ? "" : byName.getHeaderString();
    }
    check(Negotiation.mediaType(type), false);
    return source(Content.Source.asInputStream(part.getContentSource()), name, type);
  }

  private RdfSource source(InputStream content, String name, String contentType) {
    hasJsonLd |= Negotiation.mediaType(contentType).equals("application/ld+json");
    RdfSource source =
        RdfSource.of(content, name)
            .withBase(base)
            .withFormat(requireNonNull(FORMATS.get(Negotiation.mediaType(contentType))));
    String charset = MimeTypes.getCharsetFromContentType(contentType);
    try {
      return charset == null || charset.equalsIgnoreCase("utf-8")
          ? source
          : source.withEncoding(Charset.forName(charset));
    } catch (IllegalArgumentException e) {
      throw new HttpError(HttpStatus.UNSUPPORTED_MEDIA_TYPE_415, "there is no charset " + charset);
    }
  }

  @Override
  public void close() {
    if (parts != null) {
      parts.close();
    }
  }
}
