package dev.vesper.engine.write;

import dev.vesper.resp.wire.ErrorReply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds replies back until every copy that the settings ask for has the writes so far. */
public final class CommitBarrier {
  /** Hears that a copy has all writes before some point, or, with an error, that it has not. */
  @FunctionalInterface
  public interface Listener {
    void passed(@Nullable ErrorReply error);
  }

  /** A place that a write must reach before it is confirmed, such as the log. */
  public interface Copy {
    /** Whether it is still taking writes that have been applied. */
    boolean isBehind();

    /** The reply to a write while the copy can take none, or null. */
    @Nullable ErrorReply refusal();

    /** Only while {@link #isBehind()}. Listeners hear in the order in which they came. */
    void whenCaughtUp(Listener listener);
  }

  private final List<Copy> copies = new ArrayList<>();

  public void add(Copy copy) {
    copies.add(copy);
  }

  /** Whether any reply may leave now. */
  public boolean isOpen() {
    for (int i = 0; i < copies.size(); i++) {
      if (copies.get(i).isBehind() || copies.get(i).refusal() != null) {
        return false;
      }
    }
    return true;
  }

  /** Tells the listener, perhaps at once. Listeners hear in the order in which they came. */
  public void await(Listener listener) {
    await(0, null, listener);
  }

  /** A refusal still waits for the later copies, so that it overtakes no earlier reply. */
  private void await(int next, @Nullable ErrorReply soFar, Listener listener) {
    if (next == copies.size()) {
      listener.passed(soFar);
      return;
    }
    Copy copy = copies.get(next);
    Listener onward = error -> await(next + 1, soFar == null ? error : soFar, listener);
    if (copy.isBehind()) {
      copy.whenCaughtUp(onward);
    } else {
      onward.passed(copy.refusal());
    }
  }
}
