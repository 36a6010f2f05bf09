package dev.quadlog.cli.server;

import static java.util.stream.Collectors.joining;

import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.sparql.PreparedQuery;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.jetty.http.HttpStatus;

/** Picks the format of an answer from the Accept header. */
final class Negotiation {
  /** A format under one of its media types. */
  record Offer(String mediaType, ResultFormat format) {}

  private static final List<Offer> SOLUTIONS =
      List.of(
          new Offer("application/sparql-results+json", ResultFormat.JSON),
          new Offer("application/sparql-results+xml", ResultFormat.XML),
          new Offer("text/tab-separated-values", ResultFormat.TSV),
          new Offer("text/csv", ResultFormat.CSV),
          new Offer("application/json", ResultFormat.JSON),
          new Offer("application/xml", ResultFormat.XML));

  private static final List<Offer> GRAPHS =
      List.of(
          new Offer("text/turtle", ResultFormat.TTL),
          new Offer("application/n-triples", ResultFormat.NT),
          new Offer("application/ld+json", ResultFormat.JSONLD),
          new Offer("application/rdf+xml", ResultFormat.RDF),
          new Offer("application/n-quads", ResultFormat.NT),
          new Offer("application/trig", ResultFormat.TTL),
          new Offer("text/plain", ResultFormat.NT),
          new Offer("application/json", ResultFormat.JSONLD),
          new Offer("application/xml", ResultFormat.RDF));

  private static final Pattern QUALITY = Pattern.compile("(?i);\\s*q\\s*=\\s*([01]?\\.\\d+|[01])");

  private record Range(String type, double quality) {
    /** Higher for a closer match, and -1 for none. */
    int closeness(String mediaType) {
      if (type.equals(mediaType)) {
        return 2;
      }
      return type.equals("*/*") || type.equals("*")
          ? 0
          : type.endsWith("/*") && mediaType.startsWith(type.substring(0, type.length() - 1))
              ? 1
              : -1;
    }
  }

  private Negotiation() {}

  /**
   * A format of the other kind, such as solutions as Turtle, is given only to a client that takes
   * nothing else.
   */
  static Offer choose(Exchange exchange, PreparedQuery.Form form) {
    String accept = exchange.header("Accept");
    List<Range> ranges =
        Arrays.stream((accept == null || accept.isBlank() ? "*/*" : accept).split(",", -1))
            .map(Negotiation::range)
            .toList();
    List<Offer> fitting = form == PreparedQuery.Form.GRAPH ? GRAPHS : SOLUTIONS;
    return best(fitting, ranges)
        .or(() -> best(form == PreparedQuery.Form.GRAPH ? SOLUTIONS : GRAPHS.subList(0, 4), ranges))
        .orElseThrow(
            () ->
                new HttpError(
                    HttpStatus.NOT_ACCEPTABLE_406,
                    "this answer comes as "
                        + fitting.stream().map(Offer::mediaType).collect(joining(", "))));
  }

  private static Range range(String text) {
    Matcher quality = QUALITY.matcher(text);
    return new Range(mediaType(text), quality.find() ? Double.parseDouble(quality.group(1)) : 1);
  }

  /** Of equal qualities, one that is named beats a wildcard, and then the first offer wins. */
  private static Optional<Offer> best(List<Offer> offers, List<Range> ranges) {
    Offer best = null;
    double bestScore = 0;
    for (Offer offer : offers) {
      int closest = -1;
      double score = 0;
      for (Range range : ranges) {
        int closeness = range.closeness(offer.mediaType());
        if (closeness > closest) {
          closest = closeness;
          score = range.quality() * (1 + closeness / 1e6);
        }
      }
      if (score > bestScore) {
        best = offer;
        bestScore = score;
      }
    }
    return Optional.ofNullable(best);
  }

  static String mediaType(String header) {
    return StringUtils.substringBefore(header, ';').strip().toLowerCase(Locale.ROOT);
  }

  static String contentType(String mediaType) {
    return mediaType.startsWith("text/") ? mediaType + "; charset=utf-8" : mediaType;
  }
}
