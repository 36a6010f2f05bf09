package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A {@code quadlog serve} process on a free port of loopback. */
record Served(Shell.Job job, String url) implements AutoCloseable {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  static Served start(Shell shell, String... flags) throws Exception {
    Shell.Job job =
        shell.start(
            Stream.concat(Stream.of("serve", "db", "--port", "0"), Stream.of(flags))
                .toArray(String[]::new));
    while (true) {
      Matcher url = Pattern.compile(" at (http://\\S+)/\n").matcher(Files.readString(job.err()));
      if (url.find()) {
        return new Served(job, url.group(1));
      }
      assertThat(job.process().waitFor(50, TimeUnit.MILLISECONDS))
          .as(Files.readString(job.err()))
          .isFalse();
    }
  }

  static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  /** The {@code headers} are names and values in turn. */
  HttpResponse<String> send(String method, String path, byte[] body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
            .timeout(Duration.ofMinutes(1));
    return CLIENT.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<String> get(String path, String... headers) throws Exception {
    return send("GET", path, new byte[0], headers);
  }

  HttpResponse<String> query(String text, String... headers) throws Exception {
    return get("/sparql?query=" + encode(text), headers);
  }

  HttpResponse<String> update(String text, String... headers) throws Exception {
    return send(
        "POST",
        "/update",
        text.getBytes(UTF_8),
        Stream.concat(Stream.of("Content-Type", "application/sparql-update"), Stream.of(headers))
            .toArray(String[]::new));
  }

  /** Sends a GET as it is written, and leaves the socket to the caller. */
  Socket raw(String path, String host) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
    socket.setSoTimeout(60_000);
    socket
        .getOutputStream()
        .write(
            ("GET "
                    + path
                    + " HTTP/1.1\r\nHost: "
                    + host
                    + "\r\nAccept: text/csv\r\nConnection: close\r\n\r\n")
                .getBytes(UTF_8));
    return socket;
  }

  void awaitHealth(String part) throws Exception {
    for (int tries = 0; !get("/health").body().contains(part); tries++) {
      assertThat(tries).as(part).isLessThan(400);
      Thread.sleep(50);
    }
  }

  @Override
  public void close() {
    job.process().destroyForcibly().onExit().join();
  }
}
