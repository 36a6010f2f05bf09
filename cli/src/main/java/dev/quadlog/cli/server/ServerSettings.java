package dev.quadlog.cli.server;

import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.translate.Translator;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/** How a store is served. */
public record ServerSettings(
    InetSocketAddress address,
    Access access,
    Limits limits,
    boolean inference,
    boolean unionDefaultGraph) {
  public static final String UNION_WARNING =
      "--union-default-graph applies to queries only; for an update's WHERE to see all graphs,"
          + " write USING <"
          + Translator.UNION
          + ">";

  /**
   * Who may do what.
   *
   * @param token what a change must send; empty if nothing
   * @param origins those whose pages may read, or {@code *}
   * @param hostNames what the Host header may be on loopback, beside loopback's own names
   */
  public record Access(
      boolean writable, String token, List<String> origins, List<String> hostNames) {}

  /** What one request, and all together, may take. Sizes are in bytes. */
  public record Limits(
      Duration timeout, long memory, long disk, long body, int queries, int queue, int threads) {
    /** A text's syntax tree and program take many times its size, and are not charged. */
    long text() {
      return Math.min(Math.min(body, SourceText.maxLength()), Math.max(1 << 20, memory / 32));
    }
  }
}
