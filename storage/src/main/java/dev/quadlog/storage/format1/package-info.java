/**
 * What it takes to read a store of format 1. This package is frozen: the format is released, and
 * its stores must open in every later version. Internal.
 */
package dev.quadlog.storage.format1;
