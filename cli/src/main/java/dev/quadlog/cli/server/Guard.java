package dev.quadlog.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.codec.binary.Base64;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** Decides who may read and who may write. */
final class Guard {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1]");

  private final ServerSettings.Access access;
  private final boolean onLoopback;

  Guard(ServerSettings settings) {
    access = settings.access();
    onLoopback = settings.address().getAddress().isLoopbackAddress();
  }

  /** Throws unless the request may read. */
  void checkRead(Exchange exchange) {
    // A foreign page can point its own name at this machine, and would then be of the same origin.
    String host = exchange.host();
    if (onLoopback
        && !LOOPBACK.matcher(host).matches()
        && access.hostNames().stream().noneMatch(host::equalsIgnoreCase)) {
      throw HttpError.forbidden(
          "the Host header is not this server's; --allow-host accepts another");
    }
    exchange.setHeader("Vary", "Accept, Origin");
    String origin = foreignOrigin(exchange);
    if (origin != null) {
      if (access.origins().stream()
          .noneMatch(
              allowed ->
                  allowed.equals("*") || allowed.replaceFirst("/$", "").equalsIgnoreCase(origin))) {
        throw HttpError.forbidden("pages of another origin may not read; --cors allows it");
      }
      exchange.setHeader("Access-Control-Allow-Origin", origin);
      exchange.setHeader("Access-Control-Allow-Methods", "GET, HEAD, POST");
      exchange.setHeader("Access-Control-Allow-Headers", "Accept, Content-Type");
    }
  }

  /** Throws unless a request that may read may also write. */
  void checkWrite(Exchange exchange) {
    if (!access.writable()) {
      throw HttpError.forbidden("the server is read-only; --allow-update changes that");
    } else if (foreignOrigin(exchange) != null) {
      throw HttpError.forbidden("pages of another origin may not write");
    } else if (!access.token().isEmpty()
        && !MessageDigest.isEqual(token(exchange), access.token().getBytes(UTF_8))) {
      exchange.addHeader("WWW-Authenticate", "Bearer realm=\"quadlog\"");
      exchange.addHeader("WWW-Authenticate", "Basic realm=\"quadlog\", charset=\"UTF-8\"");
      throw new HttpError(
          HttpStatus.UNAUTHORIZED_401,
          "a change needs the server's token, as a bearer token or as the password");
    }
  }

  /** The scheme does not count, since a proxy may add TLS. */
  private static @Nullable String foreignOrigin(Exchange exchange) {
    String origin = exchange.header("Origin");
    return origin == null
            || origin.replaceFirst("^https?://", "").equalsIgnoreCase(exchange.header("Host"))
        ? null
        : origin;
  }

  private static byte[] token(Exchange exchange) {
    String[] words = Objects.toString(exchange.header("Authorization"), "").split("\\s+", 2);
    if (words.length == 2 && words[0].equalsIgnoreCase("Bearer")) {
      return words[1].getBytes(UTF_8);
    } else if (words.length == 2 && words[0].equalsIgnoreCase("Basic")) {
      return StringUtils.substringAfter(new String(Base64.decodeBase64(words[1]), UTF_8), ":")
          .getBytes(UTF_8);
    }
    return new byte[0];
  }
}
