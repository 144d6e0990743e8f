package dev.vesper.type;

import org.jspecify.annotations.Nullable;

/**
 * A value as it was at one moment, for one thread at a time to read while its owner goes on
 * changing it. This is the only way in which two threads see one value.
 *
 * <p>The two may share nodes and arrays: the owner copies one before it writes to it, and the
 * reader never writes. A loan outlasts the owner's {@link Value#release()}.
 */
public final class Loan {
  private final Runnable onEnd;
  private @Nullable Value lent;

  /** Of a copy, which the loan then owns. */
  public Loan(Value copy) {
    this(copy, () -> {});
  }

  /** The same, for a lender that wants to hear when it has its bytes to itself again. */
  public Loan(Value copy, Runnable onEnd) {
    this.lent = copy;
    this.onEnd = onEnd;
  }

  /** For reading only, and only until the end. */
  public Value value() {
    if (lent == null) {
      throw new IllegalStateException("the loan has ended");
    }
    return lent;
  }

  /** Must come once, on the lender's thread, after the reader is done. */
  public void end() {
    Value copy = value();
    lent = null;
    onEnd.run();
    copy.release();
  }
}
