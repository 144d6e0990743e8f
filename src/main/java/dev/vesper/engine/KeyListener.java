package dev.vesper.engine;

import dev.vesper.bytes.Bytes;

/** Hears which keys have changed, in whatever database. It must copy a key that it keeps. */
public interface KeyListener {
  /** By the command under way, or else by expiry or eviction. */
  void changed(Bytes key, boolean byCommand);

  /** A database was flushed or swapped. */
  void replaced();
}
