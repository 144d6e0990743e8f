package dev.vesper.command;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ACL categories, in Redis's order. */
public enum Category {
  KEYSPACE,
  READ,
  WRITE,
  SET,
  SORTEDSET,
  LIST,
  HASH,
  STRING,
  ARRAY,
  BITMAP,
  HYPERLOGLOG,
  GEO,
  STREAM,
  PUBSUB,
  ADMIN,
  FAST,
  SLOW,
  BLOCKING,
  DANGEROUS,
  CONNECTION,
  TRANSACTION,
  SCRIPTING,
  JSON,
  BLOOM,
  CUCKOO,
  CMS,
  TOPK,
  TDIGEST,
  SEARCH;

  /** In any letter case. */
  public static @Nullable Category named(String name) {
    return Stream.of(values())
        .filter(each -> each.name().equalsIgnoreCase(name))
        .findAny()
        .orElse(null);
  }
}
