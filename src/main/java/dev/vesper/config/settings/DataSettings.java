package dev.vesper.config.settings;

import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import dev.vesper.type.EncodingLimits;
import java.util.List;

/** The sizes at which values change their encoding. */
public final class DataSettings {
  public static final Setting<Long> HASH_MAX_LISTPACK_ENTRIES =
      new Setting<>(
          "hash-max-listpack-entries hash-max-ziplist-entries",
          Syntax.COUNT,
          "512",
          "The most fields in a packed hash.");
  public static final Setting<Long> HASH_MAX_LISTPACK_VALUE =
      new Setting<>(
          "hash-max-listpack-value hash-max-ziplist-value",
          Syntax.SIZE,
          "64",
          "The longest field or value in a packed hash.");
  public static final Setting<Long> LIST_MAX_LISTPACK_SIZE =
      new Setting<>(
          "list-max-listpack-size list-max-ziplist-size",
          Syntax.number(Integer.MIN_VALUE, Integer.MAX_VALUE),
          "-2",
          "The most elements in a list's node, or -1 to -5 for 4kb to 64kb.");
  public static final Setting<Long> SET_MAX_INTSET_ENTRIES =
      new Setting<>(
          "set-max-intset-entries",
          Syntax.COUNT,
          "512",
          "The most members in a packed set of integers.");
  public static final Setting<Long> SET_MAX_LISTPACK_ENTRIES =
      new Setting<>(
          "set-max-listpack-entries",
          Syntax.COUNT,
          "128",
          "The most members in any other packed set.");
  public static final Setting<Long> SET_MAX_LISTPACK_VALUE =
      new Setting<>(
          "set-max-listpack-value", Syntax.COUNT, "64", "The longest member in a packed set.");
  public static final Setting<Long> ZSET_MAX_LISTPACK_ENTRIES =
      new Setting<>(
          "zset-max-listpack-entries zset-max-ziplist-entries",
          Syntax.COUNT,
          "128",
          "The most members in a packed sorted set.");
  public static final Setting<Long> ZSET_MAX_LISTPACK_VALUE =
      new Setting<>(
          "zset-max-listpack-value zset-max-ziplist-value",
          Syntax.SIZE,
          "64",
          "The longest member in a packed sorted set.");
  public static final Setting<Long> STREAM_NODE_MAX_BYTES =
      new Setting<>(
          "stream-node-max-bytes",
          Syntax.SIZE,
          "4096",
          "The most bytes in a stream's node. 0 is no limit.");
  public static final Setting<Long> STREAM_NODE_MAX_ENTRIES =
      new Setting<>(
          "stream-node-max-entries",
          Syntax.COUNT,
          "100",
          "The most entries in a stream's node. 0 is no limit.");
  public static final Setting<Integer> STREAM_IDMP_DURATION =
      new Setting<>(
          "stream-idmp-duration",
          Syntax.integer(1, 86_400),
          "100",
          "For how many seconds a stream remembers a producer's message, unless `XCFGSET` says.");
  public static final Setting<Integer> STREAM_IDMP_MAXSIZE =
      new Setting<>(
          "stream-idmp-maxsize",
          Syntax.integer(1, 10_000),
          "100",
          "How many messages of each producer it remembers, likewise.");
  public static final Setting<Long> HLL_SPARSE_MAX_BYTES =
      new Setting<>(
          "hll-sparse-max-bytes",
          Syntax.SIZE,
          "3000",
          "The size past which a HyperLogLog becomes dense.");

  static final List<Setting<?>> ALL =
      List.of(
          HASH_MAX_LISTPACK_ENTRIES,
          HASH_MAX_LISTPACK_VALUE,
          LIST_MAX_LISTPACK_SIZE,
          SET_MAX_INTSET_ENTRIES,
          SET_MAX_LISTPACK_ENTRIES,
          SET_MAX_LISTPACK_VALUE,
          ZSET_MAX_LISTPACK_ENTRIES,
          ZSET_MAX_LISTPACK_VALUE,
          STREAM_NODE_MAX_BYTES,
          STREAM_NODE_MAX_ENTRIES,
          STREAM_IDMP_DURATION,
          STREAM_IDMP_MAXSIZE,
          HLL_SPARSE_MAX_BYTES);

  private DataSettings() {}

  /** The limits as they stand now. */
  public static EncodingLimits limits(Config config) {
    return new EncodingLimits(
        config.get(HASH_MAX_LISTPACK_ENTRIES),
        config.get(HASH_MAX_LISTPACK_VALUE),
        config.get(LIST_MAX_LISTPACK_SIZE),
        config.get(SET_MAX_INTSET_ENTRIES),
        config.get(SET_MAX_LISTPACK_ENTRIES),
        config.get(SET_MAX_LISTPACK_VALUE),
        config.get(ZSET_MAX_LISTPACK_ENTRIES),
        config.get(ZSET_MAX_LISTPACK_VALUE),
        config.get(STREAM_NODE_MAX_BYTES),
        config.get(STREAM_NODE_MAX_ENTRIES));
  }

  /** Runs the listener when any setting of this class changes. */
  public static void onChange(Config config, Runnable listener) {
    ALL.forEach(setting -> config.onChange(setting, listener));
  }
}
