package dev.quadlog.datalog.function;

import it.unimi.dsi.fastutil.HashCommon;
import java.security.SecureRandom;
import java.util.SplittableRandom;
import java.util.UUID;
import org.apache.jena.sparql.expr.NodeValue;

/**
 * Random numbers and UUIDs as functions of a key, under a secret that is new for each run. Being
 * functions, they stay right however often a rewritten program computes them.
 */
final class Chance {
  private final long[] secret = new SecureRandom().longs(2).toArray();

  NodeValue number(long key) {
    return NodeValue.makeDouble(new SplittableRandom(mix(key, 0)).nextDouble());
  }

  /** Of version 4. Different keys differ in both halves before the version is set. */
  String uuid(long key) {
    long high = (mix(key, 0) & ~0xF000L) | 0x4000L;
    return new UUID(high, (mix(key, 1) >>> 2) | Long.MIN_VALUE).toString();
  }

  private long mix(long key, int half) {
    return HashCommon.murmurHash3(HashCommon.murmurHash3(key ^ secret[half]) + secret[1 - half]);
  }
}
