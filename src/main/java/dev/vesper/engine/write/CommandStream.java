package dev.vesper.engine.write;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.memory.Account;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;

/**
 * Effects encoded as a client would send them, which is the form of both a log and a replica's
 * stream.
 */
public abstract class CommandStream implements Effects.Sink {
  private static final Bytes SELECT = Bytes.of("SELECT");

  private final Loop loop;
  private final RespWriter buffer;
  private long whole;
  private int selected = -1;
  private boolean flushPlanned;

  protected CommandStream(Loop loop, Account account) {
    this.loop = loop;
    this.buffer = new RespWriter(Meter.counting(account::charge));
  }

  /** Passes on what is waiting, soon after some has come. */
  protected abstract void flush();

  @Override
  public void append(int database, Bytes[] command) {
    if (database != selected) {
      selected = database;
      relay(SELECT, Bytes.of(database));
    }
    relay(command);
  }

  /** Adds a command as it is. */
  public final void relay(Bytes... command) {
    buffer.command(command);
    if (!flushPlanned) {
      flushPlanned = true;
      // The commands of other clients that have come in this turn go first, and share the write.
      loop.submit(
          () -> {
            flushPlanned = false;
            flush();
          });
    }
  }

  @Override
  public final void mark() {
    whole = buffer.size();
  }

  @Override
  public final void rollBack() {
    buffer.truncate(whole);
    forgetSelection();
  }

  /** The next effect says which database it is about. */
  public final void forgetSelection() {
    selected = -1;
  }

  protected final long waitingBytes() {
    return buffer.size();
  }

  /** Whoever is done with the chunks releases their {@link RespWriter#weight} from the account. */
  protected final List<Bytes> takeWaiting() {
    return buffer.handOver();
  }
}
