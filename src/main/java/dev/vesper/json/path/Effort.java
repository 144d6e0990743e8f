package dev.vesper.json.path;

import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.memory.Meter;

/** What one command may spend on paths: steps, in proportion to its documents, and memory. */
public final class Effort {
  private static final long FREE_STEPS = 10_000_000;
  private static final int STEPS_FOR_A_BYTE = 4;

  private final Meter meter;
  private long left;

  public Effort(Meter meter) {
    this(meter, FREE_STEPS);
  }

  private Effort(Meter meter, long steps) {
    this.meter = meter;
    this.left = steps;
  }

  /** For what a master or a log has already done. */
  public static Effort unlimited(Meter meter) {
    return new Effort(meter, Long.MAX_VALUE / 2);
  }

  /** Allows for one more document. */
  public void allow(JsonNode root) {
    allow(STEPS_FOR_A_BYTE * root.length());
  }

  /** Allows for work that is in proportion to the request. */
  public void allow(long steps) {
    left += steps;
  }

  public void spend(long steps) {
    left -= steps;
    if (left < 0) {
      throw new JsonException("the path takes too many steps for this document");
    }
  }

  public Meter meter() {
    return meter;
  }
}
