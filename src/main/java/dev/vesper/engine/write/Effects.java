package dev.vesper.engine.write;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect.Audience;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.RequestLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The stream of writes, as commands that give the same result whenever and wherever they run. The
 * effects of one client command go out together, as a transaction if there are several.
 */
public final class Effects {

  /** A log or a replica. */
  @FunctionalInterface
  public interface Sink {
    void append(int database, Bytes[] command);

    default Audience audience() {
      return Audience.LOG;
    }

    /** What it has so far is whole commands and transactions. */
    default void mark() {}

    /** Drops what has come since the mark. */
    default void rollBack() {}
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pending(int database, Bytes[] command, Audience audience) {}

  private static final int UNCHARGED = 16 * 1024;
  private static final int SAVED_BY_ENCODING = 56;
  private static final Bytes[] MULTI = {Bytes.of("MULTI")};
  private static final Bytes[] EXEC = {Bytes.of("EXEC")};

  private final List<Sink> sinks = new ArrayList<>();
  private final ArrayList<Pending> pending = new ArrayList<>();
  private final Account account;
  private final Function<Throwable, Error> halt;
  private long pendingWeight;
  private long charged;
  private boolean abandoned;

  /** The function stops the server, and gives what to throw. */
  public Effects(Account account, Function<Throwable, Error> halt) {
    this.account = account;
    this.halt = halt;
  }

  public void addSink(Sink sink) {
    sinks.add(sink);
  }

  public void removeSink(Sink sink) {
    sinks.remove(sink);
  }

  public boolean hasSinks() {
    return !sinks.isEmpty() && !abandoned;
  }

  /** How many copies of an effect are made. */
  public int sinkCount() {
    return hasSinks() ? sinks.size() : 0;
  }

  /** About what the effects take that are not committed. */
  public long pendingWeight() {
    return pendingWeight;
  }

  /** Nothing more goes out, not even what is pending. */
  public void abandon() {
    abandoned = true;
    pending.clear();
  }

  /** Whether the command under way has had an effect that no sink has seen yet. */
  public boolean hasPending() {
    return !pending.isEmpty();
  }

  public void add(int database, Audience audience, Bytes... command) {
    if (hasSinks()) {
      pending.add(new Pending(database, command, audience));
      charge(command);
    }
  }

  private void charge(Bytes[] command) {
    long words = RequestLimits.weight(command);
    // A sink's copy has a short header where a word has its objects.
    long encoded = words - (long) command.length * SAVED_BY_ENCODING;
    pendingWeight += words + encoded * sinks.size();
    if (pendingWeight - charged > UNCHARGED) {
      charged = pendingWeight;
      account.set(charged);
    }
  }

  public void commit() {
    commit(true);
  }

  public void commitOneByOne() {
    commit(false);
  }

  private void commit(boolean atomically) {
    if (!pending.isEmpty()) {
      for (int i = 0; i < sinks.size(); i++) {
        sinks.get(i).mark();
      }
      try {
        for (int i = 0; i < sinks.size(); i++) {
          commit(sinks.get(i), atomically && pending.size() > 1);
        }
      } catch (RuntimeException | Error e) {
        for (int i = 0; i < sinks.size(); i++) {
          sinks.get(i).rollBack();
        }
        throw halt.apply(e);
      }
      pending.clear();
      pendingWeight = 0;
      if (charged > 0) {
        charged = 0;
        account.set(0);
        pending.trimToSize();
      }
    }
  }

  private void commit(Sink sink, boolean mayWrap) {
    Audience audience = sink.audience();
    boolean wraps =
        mayWrap && pending.stream().filter(each -> each.audience().includes(audience)).count() > 1;
    int database = -1;
    for (int i = 0; i < pending.size(); i++) {
      Pending effect = pending.get(i);
      if (effect.audience().includes(audience)) {
        if (wraps && database < 0) {
          sink.append(effect.database(), MULTI);
        }
        database = effect.database();
        sink.append(database, effect.command());
      }
    }
    if (wraps) {
      sink.append(database, EXEC);
    }
  }
}
