package dev.vesper.command;

import dev.vesper.type.Bytes;
import java.util.ArrayList;
import java.util.List;

/**
 * The stream of writes, as commands that give the same result whenever and wherever they run. The
 * effects of one client command go out together, as a transaction if there are several.
 */
public final class Effects {
  /** A log or a replica. */
  @FunctionalInterface
  public interface Sink {
    void append(int database, Bytes[] command);
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Effect(int database, Bytes[] command) {}

  private static final Bytes[] MULTI = {Bytes.of("MULTI")};
  private static final Bytes[] EXEC = {Bytes.of("EXEC")};

  private final List<Sink> sinks = new ArrayList<>();
  private final List<Effect> pending = new ArrayList<>();

  private boolean muted;

  public void addSink(Sink sink) {
    sinks.add(sink);
  }

  public void removeSink(Sink sink) {
    sinks.remove(sink);
  }

  public boolean hasSinks() {
    return !sinks.isEmpty() && !muted;
  }

  /** What is being loaded is in the files already. */
  public void setMuted(boolean on) {
    muted = on;
  }

  /** Whether the command under way has had an effect that no sink has seen yet. */
  public boolean hasPending() {
    return !pending.isEmpty();
  }

  public void add(int database, Bytes... command) {
    if (hasSinks()) {
      pending.add(new Effect(database, command));
    }
  }

  void commit() {
    if (pending.size() > 1) {
      pending.add(0, new Effect(pending.get(0).database(), MULTI));
      pending.add(new Effect(pending.get(pending.size() - 1).database(), EXEC));
    }
    commitOneByOne();
  }

  void commitOneByOne() {
    if (pending.isEmpty()) {
      return;
    }
    for (Sink sink : sinks) {
      for (Effect effect : pending) {
        sink.append(effect.database(), effect.command());
      }
    }
    pending.clear();
  }
}
