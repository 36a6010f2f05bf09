/**
 * Quadlog's Java API. Start at {@link dev.quadlog.api.Quadlog}.
 *
 * <p>A program that keeps to this package works with every later release. All other packages are
 * internal. Terms are Jena's {@link org.apache.jena.graph.Node}s. A call that fails throws {@link
 * dev.quadlog.api.StoreException}, and one on something that is closed throws {@link
 * java.lang.IllegalStateException}.
 */
package dev.quadlog.api;
