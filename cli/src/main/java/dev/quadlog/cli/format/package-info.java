/**
 * Answers as text. Rows are written as they come, so no answer needs to fit in memory. Internal.
 */
package dev.quadlog.cli.format;
