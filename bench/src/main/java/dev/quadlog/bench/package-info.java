/** Quadlog beside its peers. {@code docs/performance.md} gives the method and the results. */
package dev.quadlog.bench;
