/**
 * Passes that give a parsed program its meaning in plain stratified Datalog. Unlike optimisations,
 * they cannot be switched off. Internal.
 */
package dev.quadlog.datalog.lower;
