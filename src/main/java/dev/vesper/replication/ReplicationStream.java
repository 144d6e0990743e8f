package dev.vesper.replication;

import dev.vesper.admin.server.ServerInfo;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.memory.DataAccount;
import dev.vesper.engine.write.CommandStream;
import dev.vesper.memory.Account;
import dev.vesper.memory.Heap;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stream of writes that the data is the result of: its name, its length so far, and its end.
 *
 * <p>A master adds its own effects, and a replica relays the commands that it has applied. Those
 * have one encoding, so the offsets agree. A promoted replica gives the stream a new name and
 * remembers the old one, so that its former siblings can go on from where they were.
 */
final class ReplicationStream extends CommandStream {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicationStream.class);
  private static final String NO_ID = "0".repeat(40);
  private static final int SMALLEST_BACKLOG = 16 * 1024;
  private static final int MOST_GATHERED = 64 * 1024;

  private final Config config;
  private final DataAccount data;
  private final Scheduler scheduler;
  private final Consumer<List<Bytes>> replicas;
  private final Account queued;
  private final Account ring;

  private String id = ServerInfo.randomId();
  private String formerId = NO_ID;
  private long formerEnd = -1;
  private long sent;
  private long lastWrite;
  private Runnable onApplied = () -> {};
  private LongPredicate isOnItsWay = offset -> false;
  private long lastSentWrite;
  private @Nullable ReplicationBacklog backlog;

  ReplicationStream(
      Config config,
      Loop loop,
      DataAccount data,
      Scheduler scheduler,
      Account queued,
      Account ring,
      Consumer<List<Bytes>> replicas) {
    super(loop, queued);
    this.config = config;
    this.data = data;
    this.scheduler = scheduler;
    this.replicas = replicas;
    this.queued = queued;
    this.ring = ring;
    config.onChange(
        ReplicationSettings.REPL_BACKLOG_SIZE,
        () -> backlog = backlog == null ? null : backlog.resized(reserveBacklog()));
  }

  String id() {
    return id;
  }

  long offset() {
    return sent + waitingBytes();
  }

  /** The offset after the last effect. Only pings and the like have come since. */
  long lastWrite() {
    return lastWrite;
  }

  void onApplied(Runnable listener) {
    onApplied = listener;
  }

  /**
   * On a replica: all that the stream has is applied, and its effects are on their way to the log.
   */
  void applied() {
    onApplied.run();
  }

  /** A master that has never had a replica records nothing. */
  boolean isRecording() {
    return backlog != null;
  }

  /** Begins a stream with no past. */
  void begin(String newId, long offset) {
    send();
    id = newId;
    formerId = NO_ID;
    formerEnd = -1;
    sent = offset;
    lastWrite = offset;
    forgetSelection();
    backlog = null;
    ring.set(0);
    backlog = new ReplicationBacklog(reserveBacklog());
  }

  /** Stops recording. The data will move on unrecorded, so no replica may claim this stream. */
  void end() {
    begin(ServerInfo.randomId(), offset());
    backlog = null;
    ring.set(0);
  }

  /** Goes on under a new name, and answers to no former one. */
  void disown() {
    id = ServerInfo.randomId();
    formerId = NO_ID;
    formerEnd = -1;
  }

  /** Goes on under another name. */
  void rename(String newId) {
    send();
    formerId = id;
    formerEnd = sent + 1;
    lastWrite = sent;
    id = newId;
    forgetSelection();
  }

  @Override
  public Effect.Audience audience() {
    return Effect.Audience.REPLICAS;
  }

  @Override
  public void append(int database, Bytes[] command) {
    super.append(database, command);
    lastWrite = offset();
  }

  @Override
  protected void flush() {
    if (waitingBytes() >= MOST_GATHERED) {
      send();
    } else {
      sendIfConfirmed();
    }
    scheduler.turn();
  }

  /** Small writes gather while the replicas have yet to confirm the stream up to some offset. */
  void gatherWhile(LongPredicate unconfirmed) {
    isOnItsWay = unconfirmed;
  }

  void sendIfConfirmed() {
    if (waitingBytes() > 0 && !isOnItsWay.test(lastSentWrite)) {
      send();
    }
  }

  /** Passes on what is waiting, so that what comes next can be the start of a replica's stream. */
  void send() {
    lastSentWrite = lastWrite;
    sent += waitingBytes();
    List<Bytes> chunks = takeWaiting();
    if (backlog != null) {
      chunks.forEach(backlog::add);
    }
    // One at a time, so that a large write is not held both here and for each replica.
    for (int i = 0; i < chunks.size(); i++) {
      List<Bytes> one = List.of(chunks.size() == 1 ? chunks.get(i) : chunks.set(i, Bytes.EMPTY));
      if (backlog != null) {
        replicas.accept(one);
      }
      queued.release(RespWriter.weight(one));
    }
  }

  /**
   * What a replica lacks that wants the byte with this number next, or null if that is not here.
   */
  @Nullable List<Bytes> since(Bytes claimedId, long wanted) {
    send();
    boolean same = claimedId.is(id) || (claimedId.is(formerId) && wanted <= formerEnd);
    if (!same || backlog == null || wanted > sent + 1 || wanted < sent + 1 - backlog.length()) {
      return null;
    }
    return backlog.last((int) (sent + 1 - wanted));
  }

  /**
   * The size of a new backlog, which is less than the setting if the budget has no room for that.
   */
  private int reserveBacklog() {
    data.update();
    int size = capacity();
    while (size > SMALLEST_BACKLOG && Heap.footprint(size) > ring.budget().room()) {
      size = Math.max(SMALLEST_BACKLOG, size / 2);
    }
    if (size < capacity()) {
      LOG.warn("The memory budget has room for a backlog of only {} bytes.", size);
    }
    ring.set(Heap.footprint(size));
    return size;
  }

  private int capacity() {
    long largest = Math.min(1 << 30, ring.budget().largestShare());
    return (int)
        Math.min(
            largest, Math.max(SMALLEST_BACKLOG, config.get(ReplicationSettings.REPL_BACKLOG_SIZE)));
  }

  void describe(Info.Fields fields) {
    fields
        .add("master_replid", id)
        .add("master_replid2", formerId)
        .add("master_repl_offset", offset())
        .add("second_repl_offset", formerEnd)
        .add("repl_backlog_active", backlog != null)
        .add("repl_backlog_size", backlog == null ? capacity() : backlog.capacity())
        .add("repl_backlog_first_byte_offset", backlog == null ? 0 : sent + 1 - backlog.length())
        .add("repl_backlog_histlen", backlog == null ? 0 : backlog.length());
  }
}
