/**
 * Keeps the derived facts of a store equal to what its rules give. All work of one change is done
 * in memory, stratum by stratum, and then written in one pass.
 */
package dev.quadlog.datalog.maintain;
