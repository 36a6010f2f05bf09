package dev.quadlog.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.cli.format.ByteSink;
import dev.quadlog.common.Cancellation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.input.ProxyInputStream;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.UrlEncoded;
import org.jspecify.annotations.Nullable;

/** One request and its response. */
final class Exchange implements AutoCloseable {
  static final String FORM = "application/x-www-form-urlencoded";

  final Cancellation cancellation = new Cancellation();
  final Body body = new Body();

  private final Request request;
  private final Response response;
  private @Nullable Fields parameters;

  Exchange(Request request, Response response) {
    this.request = request;
    this.response = response;
    setHeader("X-Content-Type-Options", "nosniff");
    setHeader("Cross-Origin-Resource-Policy", "same-origin");
    setHeader("Cache-Control", "no-cache");
  }

  String method() {
    return request.getMethod();
  }

  boolean isGet() {
    return method().equals("GET") || method().equals("HEAD");
  }

  void requireMethod(String... allowed) {
    if (!List.of(allowed).contains(method())) {
      setHeader("Allow", String.join(", ", allowed));
      throw new HttpError(
          HttpStatus.METHOD_NOT_ALLOWED_405, "this takes " + String.join(", ", allowed));
    }
  }

  String host() {
    return Objects.toString(request.getHttpURI().getHost(), "");
  }

  /** As it was sent, with its escapes. */
  String path() {
    return request.getHttpURI().getPath();
  }

  /** A path of this server, as the client would name it. */
  String url(String path) {
    return "http://" + request.getHttpURI().getAuthority() + path;
  }

  boolean hasQueryString() {
    return request.getHttpURI().getQuery() != null;
  }

  SocketChannel channel() {
    return (SocketChannel)
        request.getConnectionMetaData().getConnection().getEndPoint().getTransport();
  }

  @Nullable String header(String name) {
    List<String> lines = request.getHeaders().getValuesList(name);
    return lines.isEmpty() ? null : String.join(",", lines);
  }

  /** Ends a response that has begun, and with it any wait for a client that does not read. */
  void cutIfBegun() {
    if (response.isCommitted()) {
      resetOnClose(hasNoChunks());
      request.getConnectionMetaData().getConnection().getEndPoint().close();
    }
  }

  /** The body's, without parameters; empty if it has none. */
  String mediaType() {
    return Negotiation.mediaType(Objects.toString(header("Content-Type"), ""));
  }

  void receive(long limit, Duration timeout) {
    if (!Objects.toString(header("Content-Encoding"), "identity").equalsIgnoreCase("identity")
        && !path().startsWith(GraphStore.PATH)) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE_415, "SPARQL text must not be compressed");
    }
    try {
      InputStream in =
          new ProxyInputStream(Content.Source.asInputStream(request)) {
            @Override
            protected void afterRead(int count) {
              if (System.nanoTime() - request.getBeginNanoTime() > timeout.toNanos()) {
                throw new HttpError(
                    HttpStatus.REQUEST_TIMEOUT_408, "the body " + Cancellation.timedOut(timeout));
              }
            }
          };
      body.receive(in, request.getLength(), limit);
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw HttpError.badRequest("cannot receive the body: " + e.getMessage());
    }
  }

  /** The values in the URL and, once it is received, in a form. */
  List<String> parameters(String name) {
    if (parameters == null) {
      parameters = new Fields(true);
      decode(Objects.toString(request.getHttpURI().getQuery(), ""), parameters);
      if (method().equals("POST")
          && mediaType().equals(FORM)
          && !path().startsWith(GraphStore.PATH)) {
        decode(body.text(), parameters);
      }
    }
    return parameters.getValuesOrEmpty(name);
  }

  private static void decode(String form, Fields into) {
    try {
      UrlEncoded.decodeUtf8To(form, 0, form.length(), into);
    } catch (RuntimeException e) {
      throw HttpError.badRequest("the parameters are not percent-encoded UTF-8");
    }
  }

  String parameter(String name) {
    List<String> values = parameters(name);
    if (values.size() != 1) {
      throw HttpError.badRequest("the parameter '" + name + "' must be given once");
    }
    return values.get(0);
  }

  void setHeader(String name, String value) {
    response.getHeaders().put(name, value);
  }

  void addHeader(String name, String value) {
    response.getHeaders().add(name, value);
  }

  void respond(int status) {
    response.setStatus(status);
  }

  void respond(int status, String mediaType, byte[] content) {
    response.setStatus(status);
    setHeader("Content-Type", Negotiation.contentType(mediaType));
    write(content, content.length, true);
  }

  void respond(int status, String message) {
    respond(status, "text/plain", (message + "\n").getBytes(UTF_8));
  }

  /** A response that is sent as it is written. Nothing is sent of a short one until it is whole. */
  ByteSink stream(String mediaType) {
    setHeader("Content-Type", Negotiation.contentType(mediaType));
    return new ByteSink(
        (bytes, length, last) -> {
          cancellation.check();
          frame(last);
          write(bytes, length, last);
        });
  }

  /**
   * Sees to it that a client can tell a whole answer from a cut one. HTTP/1.1 has its last chunk
   * for that, which Jetty would leave out for a client that asks to close. HTTP/1.0 has only the
   * end of the connection, which is therefore a reset until the answer is whole.
   */
  private void frame(boolean last) {
    if (hasNoChunks() && response.isCommitted() == last) {
      resetOnClose(!last);
    } else if (!last && !response.isCommitted()) {
      setHeader("Transfer-Encoding", "chunked");
    }
  }

  private boolean hasNoChunks() {
    return request.getConnectionMetaData().getHttpVersion() != HttpVersion.HTTP_1_1;
  }

  private void resetOnClose(boolean reset) {
    try {
      channel().setOption(StandardSocketOptions.SO_LINGER, reset ? 0 : -1);
    } catch (IOException closed) {
      // The client has left.
    }
  }

  private void write(byte[] bytes, int length, boolean last) {
    try {
      Content.Sink.write(response, last, ByteBuffer.wrap(bytes, 0, length));
    } catch (IOException e) {
      throw HttpError.badRequest("the client has left");
    }
  }

  /**
   * Sends an error, and returns whether the response is then in order. One that has begun gets an
   * ending that no format allows, and its connection must be cut.
   */
  boolean fail(int status, String message) {
    boolean begun = response.isCommitted();
    try {
      if (begun && hasNoChunks()) {
        cutIfBegun();
      } else if (begun) {
        byte[] ending = ("\n\"error: " + message.replace('"', '\'') + "\n").getBytes(UTF_8);
        write(ending, ending.length, false);
      } else {
        if (status == HttpStatus.SERVICE_UNAVAILABLE_503) {
          setHeader("Retry-After", "1");
        }
        respond(status, message);
      }
      return !begun;
    } catch (HttpError gone) {
      return false;
    }
  }

  @Override
  public void close() {
    body.close();
  }
}
