package dev.vesper.search.work;

/** The work of one step of a query, in about the time that one node takes for one document. */
public final class Cost {
  private static final int STEP = 4096;

  private final Work work;
  private long spent;

  Cost(Work work) {
    this.work = work;
  }

  /** A step that runs long cannot yield, so this ends the command if it is overdue. */
  public void add(long units) {
    spent += units;
    if (spent > 2 * STEP) {
      work.failIfOverdue();
    }
  }

  /** Ends the command unless there is room for what the step needs for a while. */
  public void requireRoom(long bytes) {
    work.keep(bytes);
    work.keep(-bytes);
  }

  /** Tells whether the step is over, and if so begins the next. */
  public boolean isSpent() {
    boolean over = spent >= STEP;
    spent = over ? 0 : spent;
    return over;
  }
}
