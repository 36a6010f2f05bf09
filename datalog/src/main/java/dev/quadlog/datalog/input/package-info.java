/** The CSV, TSV and RDF files of {@code @bind}, as tables. */
package dev.quadlog.datalog.input;
