/**
 * The HTTP endpoint. A request passes the {@link dev.quadlog.cli.server.Guard}, has its body
 * received, waits for its turn, and then works on its own thread. Nothing in a request names a file
 * or a host that is read.
 */
package dev.quadlog.cli.server;
