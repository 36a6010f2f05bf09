/** A plan as people read it. It knows nothing of how plans are made or run. */
package dev.quadlog.datalog.explain;
