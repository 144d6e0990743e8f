package dev.vesper.session;

import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.type.Bytes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that a client has sent and the server has yet to run. */
public final class InputQueue {
  /** A guess at the objects around a queued command, which is what a short one mostly costs. */
  private static final int COMMAND_OVERHEAD = 3 * RequestLimits.ARGUMENT_OVERHEAD;

  private record Batch(List<Bytes[]> commands, long bytes) {
    long weight() {
      return bytes + (long) commands.size() * COMMAND_OVERHEAD;
    }
  }

  private final Deque<Batch> batches = new ArrayDeque<>(2);

  /** The first batch's commands, which each command asks for several times. */
  private List<Bytes[]> first = List.of();

  private int position;
  private int size;
  private long weight;
  private long unacknowledged;
  private boolean ended;
  private @Nullable String error;

  /** Adds at least one command, which came in so many bytes. */
  public void add(List<Bytes[]> commands, long bytes) {
    Batch batch = new Batch(commands, bytes);
    batches.add(batch);
    first = size == 0 ? commands : first;
    size += commands.size();
    weight += batch.weight();
    unacknowledged += bytes;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** The batch that holds the next command. The queue must not be empty. */
  public List<Bytes[]> batch() {
    return first;
  }

  /** Where the next command is in its {@link #batch()}. */
  public int position() {
    return position;
  }

  public Bytes[] peek() {
    return batch().get(position);
  }

  public Bytes[] take() {
    List<Bytes[]> commands = batch();
    Bytes[] command = commands.get(position++);
    size--;
    if (position == commands.size()) {
      weight -= batches.removeFirst().weight();
      first = size == 0 ? List.of() : batches.getFirst().commands();
      position = 0;
    }
    return command;
  }

  /** About how much memory the commands take. */
  public long weight() {
    return weight;
  }

  /** The bytes that the front still counts as on their way. */
  public long unacknowledged() {
    return unacknowledged;
  }

  public long acknowledge() {
    long bytes = unacknowledged;
    unacknowledged = 0;
    return bytes;
  }

  /** No more commands will come. The error, if any, is due after the replies to those here. */
  public void end(@Nullable String protocolError) {
    if (!ended) {
      ended = true;
      error = protocolError;
    }
  }

  public boolean hasEnded() {
    return ended;
  }

  public @Nullable String error() {
    return error;
  }

  void clear() {
    batches.clear();
    first = List.of();
    position = 0;
    size = 0;
    weight = 0;
  }
}
