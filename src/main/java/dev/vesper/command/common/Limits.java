package dev.vesper.command.common;

/** Bounds on what one client may ask for. Those on its memory are the budget's. */
public final class Limits {
  /** The most elements, repeats allowed, that one command may pick at random. */
  public static final long MOST_RANDOM_PICKS = 1 << 24;

  /** How many prefixes one client may track, each of which every write is compared with. */
  public static final int MOST_PREFIXES = 1024;

  private Limits() {}
}
