/**
 * The standard streams, and the wording of progress, counts and failures, for commands and the
 * shell.
 */
package dev.quadlog.cli.console;
