/** The shell. It holds no transaction between statements, unless the user has begun one. */
package dev.quadlog.cli.shell;
