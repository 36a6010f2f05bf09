/** A store as its users see it: loaded from files, and asked in SPARQL or Datalog. Internal. */
package dev.quadlog.sparql;
