package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.storage.value.FloatingNumber;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import it.unimi.dsi.fastutil.HashCommon;
import java.security.SecureRandom;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.BiFunction;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/**
 * Random numbers and UUIDs as functions of a key, under a secret that is new for each run. Being
 * functions, they stay right however often a rewritten program computes them.
 */
final class Chance {
  private final long[] secret = new SecureRandom().longs(2).toArray();

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "rand" -> random(Chance::number);
      case "struuid" -> random((chance, key) -> StringValue.of(chance.uuid(key)));
      case "uuid" ->
          random(
              (chance, key) -> new Opaque(NodeFactory.createURI("urn:uuid:" + chance.uuid(key))));
      default -> null;
    };
  }

  private static FunctionEntry random(BiFunction<Chance, Long, Value> draw) {
    return function(
            1,
            site -> {
              Chance chance = site.compiler().run().chance();
              return StrictCode.onRows(
                      (a, row, out) -> {
                        out.set(row, draw.apply(chance, a[0].id(row)));
                        return true;
                      })
                  .compile(site);
            })
        .with(Purity.RANDOM);
  }

  private Value number(long key) {
    return FloatingNumber.ofDouble(new SplittableRandom(mix(key, 0)).nextDouble());
  }

  /** Of version 4. Different keys differ in both halves before the version is set. */
  private String uuid(long key) {
    long high = (mix(key, 0) & ~0xF000L) | 0x4000L;
    return new UUID(high, (mix(key, 1) >>> 2) | Long.MIN_VALUE).toString();
  }

  private long mix(long key, int half) {
    return HashCommon.murmurHash3(HashCommon.murmurHash3(key ^ secret[half]) + secret[1 - half]);
  }
}
