/**
 * The only code that names LMDB's types. It offers one ordered map of byte strings, and holds that
 * an environment is open once per JVM and is unmapped only after its last transaction. Internal.
 */
package dev.quadlog.storage.lmdb;
