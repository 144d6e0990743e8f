package dev.vesper.search.match;

/** The work of one step of a query, in about the time that one node takes for one document. */
final class Cost {
  private static final int STEP = 4096;

  private long spent;

  void add(long units) {
    spent += units;
  }

  /** Tells whether the step is over, and if so begins the next. */
  boolean isSpent() {
    boolean over = spent >= STEP;
    spent = over ? 0 : spent;
    return over;
  }
}
