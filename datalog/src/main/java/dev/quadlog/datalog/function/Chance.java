package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;

import it.unimi.dsi.fastutil.HashCommon;
import java.security.SecureRandom;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.BiFunction;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;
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
      case "struuid" -> random((chance, key) -> NodeValue.makeString(chance.uuid(key)));
      case "uuid" ->
          random(
              (chance, key) ->
                  NodeValue.makeNode(NodeFactory.createURI("urn:uuid:" + chance.uuid(key))));
      default -> null;
    };
  }

  private static FunctionEntry random(BiFunction<Chance, Long, NodeValue> draw) {
    return function(
            1,
            site -> {
              Chance chance = site.compiler().chance();
              Evaluator key = site.argument(0);
              return new Evaluator.OfValue(
                  site.terms(), (batch, row) -> draw.apply(chance, key.id(batch, row)));
            })
        .with(Purity.RANDOM);
  }

  private NodeValue number(long key) {
    return NodeValue.makeDouble(new SplittableRandom(mix(key, 0)).nextDouble());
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
