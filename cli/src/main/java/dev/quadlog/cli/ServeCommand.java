package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Quadlog;
import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Failures;
import dev.quadlog.cli.server.Endpoint;
import dev.quadlog.cli.server.ServerSettings;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Scratch;
import dev.quadlog.common.StoreFiles;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** {@code quadlog serve}. */
@Command(
    name = "serve",
    description = {
      "Serve a store over HTTP: /sparql, /update, /data and a query page at /.",
      "By default it is read-only, and for this machine alone."
    },
    footer = "  quadlog serve db --port 8080")
final class ServeCommand implements Task {
  @Parameters(
      paramLabel = "STORE",
      description = "The store's directory. With --allow-update it is created if need be.")
  private Path store = Path.of("");

  @Option(names = "--port", paramLabel = "N", description = "By default 8080; 0 picks a free one.")
  private int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "The address to listen on; by default 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(names = "--allow-update", description = "Let requests change the store.")
  private boolean writable;

  @Option(
      names = "--token",
      paramLabel = "SECRET",
      description =
          "What a change must send as its bearer token; by default $$QUADLOG_TOKEN, which other"
              + " users cannot see. Needed unless HOST is loopback.")
  private String token = Objects.toString(System.getenv("QUADLOG_TOKEN"), "");

  @Option(
      names = "--cors",
      paramLabel = "ORIGIN",
      arity = "0..1",
      fallbackValue = "*",
      description = "Let the pages of this origin read, or those of all. May be repeated.")
  private List<String> origins = new ArrayList<>();

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description =
          "On loopback, accept this Host header too, as a proxy may send. May be repeated.")
  private List<String> hostNames = new ArrayList<>();

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Limits.Time.class,
      description = "The time for a request; by default 60s.")
  private Duration timeout = Duration.ofSeconds(60);

  @Option(
      names = "--max-memory",
      paramLabel = "SIZE",
      converter = Size.class,
      description =
          "The memory for a query, such as 500m. By default the running ones and a writer share two"
              + " thirds of the heap evenly.")
  private @Nullable Long memory;

  @Option(
      names = "--max-spill",
      paramLabel = "SIZE",
      converter = SizeOrZero.class,
      description =
          "The disk for the tables of a request that outgrows its memory; by default 16 times that"
              + " memory, and 0 for none.")
  private @Nullable Long maxSpill;

  @Option(
      names = "--max-body",
      paramLabel = "SIZE",
      converter = Size.class,
      description = "The size of a request's body; by default 100m.")
  private long maxBody = 100L << 20;

  @Option(
      names = "--max-queries",
      paramLabel = "N",
      description = "The queries that run at once; by default two for each core, from 4 to 16.")
  private int maxQueries =
      Math.max(4, Math.min(16, 2 * Runtime.getRuntime().availableProcessors()));

  @Option(
      names = "--max-queue",
      paramLabel = "N",
      description = "The queries that may wait, and as many changes; by default 128.")
  private int maxQueue = 128;

  @Mixin private DatasetOptions dataset = new DatasetOptions();
  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Preload preload = new Preload();
  @Mixin private InputText input = new InputText();
  @Mixin ThreadsOption threads = new ThreadsOption();

  @Spec private @Nullable CommandSpec command;
  @ParentCommand private @Nullable Main main;

  private volatile boolean serving;

  @Override
  public void run(Console console, Cancellation cancellation) {
    ServerSettings settings = settings(console);
    preload.run(store, input, console, cancellation);
    Quadlog database = writable ? Quadlog.openOrCreate(store) : Quadlog.open(store);
    if (inference.isOn()) {
      Internal.database(database).warnings().forEach(console::warn);
    }
    database.ruleNames();
    if (writable) {
      Internal.database(database).checkWritable();
    }
    if (!Internal.database(database).isLocked()) {
      console.warn(
          "this user cannot write "
              + store.resolve(StoreFiles.LOCK)
              + ", so writers do not know of this server; if another process changes the store,"
              + " queries will fail and the server may crash");
    }
    if (writable && dataset.isUnion()) {
      console.warn(ServerSettings.UNION_WARNING);
    }
    boolean verbose = requireNonNull(main).verbose;
    Endpoint endpoint =
        Endpoint.start(
            database,
            settings,
            failure -> console.say("quadlog: " + Failures.describe(failure, verbose)));
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  endpoint.stop();
                  console.say("Stopped.");
                  // A signal is how a server is meant to end, so its status is not the signal's.
                  Runtime.getRuntime().halt(0);
                }));
    serving = true;
    console.say("Serving " + store + (writable ? "" : ", read-only,") + " at " + endpoint.url());
    endpoint.awaitStop();
  }

  @Override
  public boolean stopsItself() {
    return serving;
  }

  private ServerSettings settings(Console console) {
    require(port >= 0 && port <= 65_535, "--port must be from 0 to 65535");
    require(maxQueries >= 1 && maxQueries <= 1000, "--max-queries must be from 1 to 1000");
    require(maxQueue >= 0 && maxQueue <= 10_000, "--max-queue must be from 0 to 10000");
    origins.forEach(
        origin ->
            require(
                origin.matches("\\*|https?://[^/\\s]+/?"),
                "--cors takes an origin such as https://example.org, and not '" + origin + "'"));
    InetAddress address;
    try {
      address = InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new QuadlogException("cannot listen on " + host + ": no such host", e);
    }
    require(
        !writable || address.isLoopbackAddress() || !token.isEmpty(),
        "--allow-update on " + host + " needs a token; set QUADLOG_TOKEN or give --token");
    long maxMemory = memory != null ? memory : MemoryBudget.defaultLimit() / (maxQueries + 1);
    return new ServerSettings(
        new InetSocketAddress(address, port),
        new ServerSettings.Access(
            writable, token, origins, Stream.concat(Stream.of(host), hostNames.stream()).toList()),
        new ServerSettings.Limits(
            timeout,
            maxMemory,
            maxSpill != null ? maxSpill : Scratch.defaultLimit(maxMemory),
            maxBody,
            maxQueries,
            maxQueue,
            console.threads()),
        inference.isOn(),
        dataset.isUnion());
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new ParameterException(requireNonNull(command).commandLine(), otherwise);
    }
  }

  /** Reads a {@link Size}, or 0. */
  static final class SizeOrZero implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return text.equals("0") ? Long.valueOf(0) : new Size().convert(text);
    }
  }

  /** Reads a number of bytes, such as {@code 500m}. */
  static final class Size implements ITypeConverter<Long> {
    private static final Pattern SIZE = Pattern.compile("(?i)([1-9]\\d{0,11})\\s*(?:([kmg])i?)?b?");

    @Override
    public Long convert(String text) {
      Matcher size = SIZE.matcher(text);
      if (!size.matches()) {
        throw new TypeConversionException("'" + text + "' is not a size above zero, such as 500m");
      }
      int unit =
          size.group(2) == null ? 0 : 1 + "kmg".indexOf(size.group(2).toLowerCase(Locale.ROOT));
      return (long) Math.scalb(Double.parseDouble(size.group(1)), 10 * unit);
    }
  }
}
