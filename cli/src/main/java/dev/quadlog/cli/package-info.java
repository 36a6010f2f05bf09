/**
 * The commands. Results go to standard output and all else to standard error; the exit status is 0
 * when done, 1 on failure and 2 on wrong usage. Internal.
 */
package dev.quadlog.cli;
