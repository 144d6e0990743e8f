package dev.vesper.command;

import dev.vesper.config.Config;
import dev.vesper.config.MemorySettings;
import dev.vesper.config.NetworkSettings;

/** The bounds that keep one client from taking the server's memory. Most follow the heap's size. */
public final class Limits {
  public static final long HEAP = Runtime.getRuntime().maxMemory();

  /** A command with a larger reply gets an error instead. */
  public static final long LARGEST_REPLY = HEAP / 3;

  /** With so many bytes of replies unread, a client's further commands wait until it reads. */
  public static final long MOST_UNREAD = Math.min(256L << 20, HEAP / 16);

  /** The most elements, repeats allowed, that one command may pick at random. */
  public static final long MOST_RANDOM_PICKS = 1 << 24;

  /** How many prefixes one client may track, each of which every write is compared with. */
  public static final int MOST_PREFIXES = 1024;

  /** What one script may keep alive. */
  public static final long SCRIPT_MEMORY = HEAP / 4;

  private Limits() {}

  /** The memory that all clients' waiting commands and replies may take. */
  static long allClients(Config config) {
    long allowed =
        config.get(MemorySettings.MAXMEMORY_CLIENTS).bytes(config.get(MemorySettings.MAXMEMORY));
    return allowed == 0 ? HEAP / 2 : allowed;
  }

  /** The memory that one client's commands may take while they wait, or are queued in MULTI. */
  public static long queuedInput(Config config) {
    return Math.min(config.get(NetworkSettings.CLIENT_QUERY_BUFFER_LIMIT), HEAP / 4);
  }
}
