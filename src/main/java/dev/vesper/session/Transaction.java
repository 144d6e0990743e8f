package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RequestLimits;
import java.util.ArrayList;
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
    commands.add(command);
    long added = RequestLimits.weight(command);
    weight += added;
    meter.charge(added);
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

  void release() {
    meter.release(weight);
  }
}
