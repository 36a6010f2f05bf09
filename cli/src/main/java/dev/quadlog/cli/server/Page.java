package dev.quadlog.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import dev.quadlog.api.Internal;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.PlanNode;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.proof.Proof;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.Statistics;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.jetty.http.HttpStatus;

/**
 * The query page's files, and the JSON that fills its panels. That JSON is the page's own, and may
 * change.
 */
final class Page {
  private static final String YASGUI = "/META-INF/resources/webjars/zazuko__yasgui/4.5.0/build";
  private static final Map<String, String> FILES =
      Map.of(
          "/",
          "index.html",
          "/page/page.js",
          "page.js",
          "/page/page.css",
          "page.css",
          "/page/yasgui.js",
          YASGUI + "/yasgui.min.js",
          "/page/yasgui.css",
          YASGUI + "/yasgui.min.css");
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "js", "text/javascript", "css", "text/css");

  /** Whatever the data holds, the browser runs no script but the page's, and asks no other host. */
  private static final String POLICY =
      "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none';"
          + " form-action 'self'; frame-ancestors 'none'";

  private static final Gson JSON = new Gson();

  private final Work work;
  private final SparqlProtocol protocol;
  private final Database database;

  Page(Work work, SparqlProtocol protocol) {
    this.work = work;
    this.protocol = protocol;
    database = Internal.database(work.store);
  }

  void handle(Exchange exchange) {
    switch (exchange.path()) {
      case "/page/store" -> panel(exchange, settings -> store());
      case "/page/plan" ->
          panel(exchange, settings -> plan(Internal.prepared(protocol.query(exchange)), settings));
      case "/page/why" ->
          panel(
              exchange,
              settings ->
                  proof(
                      database.why(
                          new SourceText(
                              "fact", exchange.parameter("fact"), exchange.url("/sparql")),
                          settings)));
      default -> file(exchange);
    }
  }

  private static void file(Exchange exchange) {
    String name = FILES.get(exchange.path());
    if (name == null) {
      throw new HttpError(
          HttpStatus.NOT_FOUND_404,
          "there is nothing here; the routes are /sparql, /update, /data and /health");
    }
    exchange.requireMethod("GET", "HEAD");
    exchange.setHeader("Content-Security-Policy", POLICY);
    exchange.setHeader("Referrer-Policy", "same-origin");
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name))) {
      exchange.respond(
          HttpStatus.OK_200,
          requireNonNull(TYPES.get(StringUtils.substringAfterLast(name, '.'))),
          in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void panel(Exchange exchange, Function<Settings, Object> content) {
    exchange.requireMethod("GET", "POST");
    protocol.receiveQuery(exchange);
    work.read(
        exchange,
        options -> {
          Settings settings = Internal.settings(options);
          try {
            exchange.respond(
                HttpStatus.OK_200,
                "application/json",
                JSON.toJson(content.apply(settings)).getBytes(UTF_8));
          } finally {
            settings.scratch().clear();
          }
        });
  }

  private Map<String, Object> store() {
    try (Database state = database.snapshot()) {
      Statistics counts = state.statistics();
      return Map.of(
          "prefixes", state.prefixes(),
          "triples", counts.defaultGraphTriples() + counts.namedGraphTriples(),
          "derived", counts.derivedTriples(),
          "graphs", counts.namedGraphs(),
          "predicates", counts.predicates(),
          "rules",
              state.ruleSets().stream()
                  .map(set -> Map.of("name", set.name(), "text", set.text().text()))
                  .toList());
    }
  }

  private Map<String, Object> plan(PreparedQuery query, Settings settings) {
    try (Database state = database.snapshot()) {
      Evaluation run = state.evaluate(Script.of(query.program()), settings);
      return Map.of(
          "translated",
          query.programText(),
          "rewritten",
          run.rewrittenText(),
          "plan",
          tree(run.plan(run.outputs().get(0), true)));
    }
  }

  private static Map<String, Object> tree(PlanNode node) {
    Map<String, Object> json =
        new HashMap<>(
            Map.of(
                "label",
                node.label(),
                "children",
                node.children().stream().map(Page::tree).toList()));
    node.estimate().ifPresent(rows -> json.put("estimate", Math.round(rows)));
    node.work()
        .ifPresent(done -> json.putAll(Map.of("rows", done.rows(), "millis", done.millis())));
    return json;
  }

  private static Map<String, Object> proof(Proof proof) {
    return Map.of(
        "fact",
        proof.fact(),
        "reason",
        proof.reason(),
        "rule",
        proof.rule(),
        "premises",
        proof.premises().stream().map(Page::proof).toList());
  }
}
