/**
 * The bulk loader: parse, encode, sort in runs, merge. It holds one chunk of the input at a time,
 * so its heap does not grow with the input. Internal.
 */
package dev.quadlog.storage.load;
