package dev.quadlog.cli.server;

import org.eclipse.jetty.http.HttpStatus;

/** A request is refused, with a status and a message for the client. */
final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int status;

  HttpError(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static HttpError badRequest(String message) {
    return new HttpError(HttpStatus.BAD_REQUEST_400, message);
  }

  static HttpError forbidden(String message) {
    return new HttpError(HttpStatus.FORBIDDEN_403, message);
  }

  static HttpError unavailable(String message) {
    return new HttpError(HttpStatus.SERVICE_UNAVAILABLE_503, message);
  }
}
