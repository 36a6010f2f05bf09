/** The rule language as text. Parsing a printed program gives the same program. Internal. */
package dev.quadlog.datalog.syntax;
