/** RDF terms as 64-bit ids. Two terms are the same exactly if their ids are. Internal. */
package dev.quadlog.storage.term;
