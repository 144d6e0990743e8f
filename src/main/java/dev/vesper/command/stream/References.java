package dev.vesper.command.stream;

import dev.vesper.command.args.Options;
import org.jspecify.annotations.Nullable;

/** What removing an entry does about the groups that have it pending. */
enum References {
  KEEPREF,
  /** It is pending no longer. */
  DELREF,
  /** It stays while a group has yet to read or to acknowledge it. */
  ACKED;

  static final String SYNTAX = "[KEEPREF | DELREF | ACKED]";

  static @Nullable References take(Options options) {
    return options.take("keepref")
        ? KEEPREF
        : options.take("delref") ? DELREF : options.take("acked") ? ACKED : null;
  }
}
