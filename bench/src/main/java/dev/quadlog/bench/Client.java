package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ProxyInputStream;

/** Asks an endpoint over HTTP, and fetches every row as CSV. */
record Client(String queryUrl, String updateUrl) {
  /** As the standard, Virtuoso and Jena write a blank node. */
  private static final Pattern BLANK = Pattern.compile("_:.*|nodeID://.*|b\\d+");

  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE]-?\\d{1,3})?");

  /** Reads a response. */
  interface Reading<T> {
    T read(InputStream body) throws IOException;
  }

  <T> T query(String text, Duration limit, Reading<T> reading) throws IOException {
    // With a default graph in its address, Virtuoso sees no named graph.
    return post(text.contains("GRAPH ") ? updateUrl : queryUrl, "query", text, limit, reading);
  }

  /** The time until the last byte of the answer. */
  double millis(String text, Duration limit) throws IOException {
    long start = System.nanoTime();
    query(text, limit, IOUtils::consume);
    return Processes.millisSince(start);
  }

  String query(String text) throws IOException {
    return query(text, Duration.ofMinutes(1), body -> new String(body.readAllBytes(), UTF_8));
  }

  void update(String text) throws IOException {
    post(updateUrl, "update", text, Duration.ofMinutes(1), InputStream::readAllBytes);
  }

  private static <T> T post(
      String url, String field, String text, Duration limit, Reading<T> reading)
      throws IOException {
    long deadline = System.nanoTime() + limit.toNanos();
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
    connection.setReadTimeout((int) limit.toMillis());
    connection.setRequestProperty("Accept", "text/csv");
    connection.setDoOutput(true);
    connection
        .getOutputStream()
        .write((field + "=" + URLEncoder.encode(text, UTF_8)).getBytes(UTF_8));
    try (InputStream body = connection.getInputStream()) {
      return reading.read(
          new ProxyInputStream(body) {
            @Override
            protected void afterRead(int count) throws IOException {
              if (System.nanoTime() - deadline > 0) {
                throw new SocketTimeoutException();
              }
            }
          });
    }
  }

  /** The digest of a CSV answer. An ASK has one row or none. */
  static Digest digest(InputStream csv, boolean ask) throws IOException {
    if (!ask) {
      return digest(csv, cell -> cell);
    }
    Digest digest = new Digest();
    if (new String(csv.readAllBytes(), UTF_8).strip().matches("(?s).*(true|1)")) {
      digest.addLine("");
    }
    return digest;
  }

  /** A digest for which numbers need only agree in their first digits, however they are spelled. */
  static Digest digestOfValues(InputStream csv) throws IOException {
    MathContext digits = new MathContext(12);
    return digest(
        csv,
        cell ->
            NUMBER.matcher(cell).matches()
                ? new BigDecimal(cell, digits).stripTrailingZeros().toString()
                : cell);
  }

  private static Digest digest(InputStream csv, UnaryOperator<String> form) throws IOException {
    Digest digest = new Digest();
    Iterator<CSVRecord> rows =
        CSVFormat.RFC4180.parse(new InputStreamReader(csv, UTF_8)).iterator();
    try {
      List<String> names = rows.next().toList();
      int[] order = names.stream().sorted().mapToInt(names::indexOf).toArray();
      rows.forEachRemaining(
          row ->
              digest.addLine(
                  Arrays.stream(order)
                      .mapToObj(row::get)
                      .map(cell -> BLANK.matcher(cell).matches() ? "_:" : form.apply(cell))
                      .collect(joining("\t"))));
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
    return digest;
  }
}
