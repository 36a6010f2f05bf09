/** Rule sets as a store keeps them, and the one program that they make together. */
package dev.quadlog.datalog.ruleset;
