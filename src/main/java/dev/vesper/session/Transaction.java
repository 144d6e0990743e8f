package dev.vesper.session;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RequestLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The commands queued since MULTI. */
public final class Transaction {
  private final List<Bytes[]> commands = new ArrayList<>();
  private final Meter meter;
  private long weight;
  private boolean doomed;

  public Transaction(Meter meter) {
    this.meter = meter;
  }

  public void add(Bytes[] command) {
    long added = RequestLimits.weight(command);
    commands.add(added < Blob.SMALLEST ? command : retained(command));
    weight += added;
    meter.charge(added);
  }

  private static Bytes[] retained(Bytes[] words) {
    return Arrays.stream(words)
        .map(word -> word instanceof Blob blob ? retained(blob) : word)
        .toArray(Bytes[]::new);
  }

  private static Bytes retained(Blob blob) {
    return blob.isOffHeap() ? blob.retain() : Bytes.wrap(blob.array());
  }

  /** Makes the commands outlast the transaction, whose end frees their blobs. */
  public void keepOnHeap() {
    for (Bytes[] command : commands) {
      for (Bytes word : command) {
        word.onHeap();
      }
    }
  }

  public List<Bytes[]> commands() {
    return commands;
  }

  /** About how much memory the commands take. */
  public long weight() {
    return weight;
  }

  /** A command was refused instead of queued, so EXEC must run none. */
  public void doom() {
    doomed = true;
  }

  public boolean isDoomed() {
    return doomed;
  }

  /** EXEC ends the transaction before it runs the commands, so their blobs must outlast that. */
  void release(InputQueue input) {
    if (weight >= Blob.SMALLEST) {
      commands.forEach(input::releaseAfterCommand);
    }
    meter.release(weight);
  }
}
