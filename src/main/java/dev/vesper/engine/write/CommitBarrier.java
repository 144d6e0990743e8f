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

    /** Tells the listener, perhaps at once. */
    default void await(Listener listener) {
      if (isBehind()) {
        whenCaughtUp(listener);
      } else {
        listener.passed(refusal());
      }
    }
  }

  /** Tells a listener once all copies have answered, with the first error. */
  private static final class Join implements Listener {
    private final Listener listener;
    private int missing;
    private @Nullable ErrorReply firstError;

    Join(Listener listener, int missing) {
      this.listener = listener;
      this.missing = missing;
    }

    @Override
    public void passed(@Nullable ErrorReply error) {
      firstError = firstError == null ? error : firstError;
      if (--missing == 0) {
        listener.passed(firstError);
      }
    }
  }

  private final List<Copy> copies = new ArrayList<>();
  private boolean replicated;

  public void add(Copy copy) {
    copies.add(copy);
  }

  /** Adds the other nodes that keep this shard. */
  public void addReplicas(Copy replicas) {
    add(replicas);
    replicated = true;
  }

  /**
   * Whether another node may go on without a write that this one has applied. A read of such a
   * write can then not be answered either, and only replies that show no data pass unchecked.
   */
  public boolean isReplicated() {
    return replicated;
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
    Listener each = copies.size() == 1 ? listener : new Join(listener, copies.size());
    if (copies.isEmpty()) {
      listener.passed(null);
    }
    for (int i = 0; i < copies.size(); i++) {
      copies.get(i).await(each);
    }
  }
}
