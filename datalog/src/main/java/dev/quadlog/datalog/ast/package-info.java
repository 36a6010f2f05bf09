/** The rule language as immutable values. Internal. */
package dev.quadlog.datalog.ast;
