package dev.vesper.session;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RequestLimits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The commands that a client has sent and the server has yet to run. It owns the blobs among their
 * words, until each command is over.
 */
public final class InputQueue {
  private record Batch(List<Bytes[]> commands, long weight) {}

  private final Meter meter;

  private final Deque<Batch> batches = new ArrayDeque<>(2);

  /** The first batch's commands, which each command asks for several times. */
  private List<Bytes[]> first = List.of();

  private int position;
  private int size;
  private long weight;
  private long unacknowledged;
  private boolean ended;
  private @Nullable String error;

  /** Of batches whose last command is still running. */
  private long spent;

  private boolean hasWaited;

  /** Whether a command has been taken, and is not over. */
  private boolean running;

  /** The blobs that such a command may be using. */
  private final List<Bytes> inUse = new ArrayList<>(0);

  InputQueue(Meter meter) {
    this.meter = meter;
  }

  /** Adds at least one command, which came in so many bytes. */
  public void add(List<Bytes[]> commands, long bytes) {
    long total = 0;
    for (Bytes[] command : commands) {
      total += RequestLimits.weight(command);
    }
    meter.charge(total);
    add(commands, bytes, total);
  }

  /** The same, for commands of which the session's account already holds the weight. */
  public void add(List<Bytes[]> commands, long bytes, long charged) {
    Batch batch = new Batch(commands, charged);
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
    running = true;
    if (mayHoldBlobs()) {
      releaseAfterCommand(command);
    }
    if (position == commands.size()) {
      long done = batches.removeFirst().weight();
      weight -= done;
      spent += done;
      hasWaited &= size > 0;
      first = size == 0 ? List.of() : batches.getFirst().commands();
      position = 0;
    }
    return command;
  }

  /** False if the waiting commands are too small for that, which is the usual case. */
  public boolean mayHoldBlobs() {
    return weight >= Blob.SMALLEST;
  }

  /** Releases the blobs among the words: now, or when the command under way is over. */
  void releaseAfterCommand(Bytes[] words) {
    for (Bytes word : words) {
      if (!running) {
        word.release();
      } else if (word instanceof Blob) {
        inUse.add(word);
      }
    }
  }

  /** The commands that were taken are over. */
  public void releaseTaken() {
    running = false;
    if (!inUse.isEmpty()) {
      inUse.forEach(Bytes::release);
      inUse.clear();
    }
    if (spent > 0) {
      meter.release(spent);
      spent = 0;
    }
  }

  /** The commands that are here now cannot run yet. */
  public void markWaiting() {
    hasWaited = true;
  }

  public boolean hasWaited() {
    return hasWaited;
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
    while (mayHoldBlobs() && !batches.isEmpty()) {
      List<Bytes[]> commands = batches.removeFirst().commands();
      commands.subList(position, commands.size()).forEach(this::releaseAfterCommand);
      position = 0;
    }
    batches.clear();
    meter.release(weight);
    first = List.of();
    position = 0;
    size = 0;
    weight = 0;
  }
}
