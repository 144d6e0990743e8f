package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session.ReplyMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replies and pushes until they are handed over. Only this class knows where a reply begins, so
 * only it can take one back.
 *
 * <pre>
 * | finished replies | EXEC's elements so far | the element under way
 *                    ^ start                  ^ nestedStart
 * </pre>
 *
 * <p>A push that arises during a reply is held apart, and follows it.
 */
public final class ReplyBuffer {
  /** Replies that have left the buffer. Those that confirm writes can still become errors. */
  public static final class Batch {
    private final List<Bytes> chunks;
    private final ReplySpans writes;

    private Batch(List<Bytes> chunks, ReplySpans writes) {
      this.chunks = chunks;
      this.writes = writes;
    }

    public List<Bytes> chunks() {
      return chunks;
    }

    /** In place of the chunks: the same, with the error for each reply to a write. */
    public List<Bytes> withWritesRefused(ErrorReply error) {
      if (writes.isEmpty()) {
        return chunks;
      }
      List<Bytes> replaced = writes.replace(chunks, error);
      chunks.forEach(Bytes::release);
      return replaced;
    }
  }

  /** What a command may reply even when those before it in a transaction have used the limit. */
  private static final long SMALL_REPLY = 64 * 1024;

  /**
   * A command that may write can have begun to by the time of a short reply, which so must stand.
   */
  private static final long UNREFUSABLE_REPLY = 16 * 1024;

  private static final long NONE = -1;

  private final Meter meter;
  private final RespWriter.Owner owner;
  private final RespWriter writer;
  private final ReplySpans writes = new ReplySpans();
  private ReplyMode mode = ReplyMode.ON;
  private boolean replying;
  private boolean showsData;
  private long start;
  private long nestedStart = NONE;
  private @Nullable RespWriter heldPushes;

  public ReplyBuffer(Meter meter, RespWriter.Owner owner) {
    this.meter = meter;
    this.owner = owner;
    this.writer = new RespWriter(meter, owner);
  }

  public RespWriter writer() {
    return writer;
  }

  RespWriter pushes() {
    if (!replying || writer.isDiscarding()) {
      return writer;
    }
    if (heldPushes == null) {
      heldPushes = new RespWriter(meter, owner);
    }
    heldPushes.setResp3(writer.isResp3());
    return heldPushes;
  }

  /** Drops what is waiting, and all that is written from now on. */
  void discard() {
    writer.discard();
    writes.clear();
    if (heldPushes != null) {
      heldPushes.discard();
    }
  }

  boolean isReplying() {
    return replying;
  }

  void begin() {
    replying = true;
    start = writer.size();
  }

  void end() {
    replying = false;
    nestedStart = NONE;
    writer.liftLimit();
    if (mode != ReplyMode.ON) {
      withhold();
    }
    if (heldPushes != null) {
      List<Bytes> pushes = heldPushes.drain();
      pushes.forEach(writer::raw);
      pushes.forEach(Bytes::release);
      heldPushes = null;
    }
  }

  /** Begins the reply to a command of a transaction or a script. */
  public void beginNested() {
    nestedStart = writer.size();
  }

  public void endNested() {
    nestedStart = NONE;
  }

  /** The bytes of the innermost reply under way. */
  public long currentSize() {
    return writer.size() - currentStart();
  }

  /** Refuses more of it once the buffer would hold so many bytes, until the limit is lifted. */
  public void limit(long mostBuffered, boolean mayWrite) {
    writer.limit(
        Math.max(SMALL_REPLY, mostBuffered - currentStart()), mayWrite ? UNREFUSABLE_REPLY : 0);
  }

  public void liftLimit() {
    writer.liftLimit();
  }

  /** Makes the innermost reply under way this error, whatever has been written of it. */
  public void replaceCurrent(ErrorReply error) {
    writer.truncate(currentStart());
    writer.liftLimit();
    writer.error(error);
  }

  /** The reply just written confirms a write that may yet be refused. */
  public void markAsWrite() {
    if (writer.size() > start && mode == ReplyMode.ON) {
      writes.add(start, writer.size());
    }
  }

  /** A command has read or written a replicated shard, be its reply written or still to come. */
  public void markAsData() {
    showsData = true;
  }

  /** Whether that has happened since the last call. */
  public boolean takeDataMark() {
    boolean marked = showsData;
    showsData = false;
    return marked;
  }

  /** Marks what was replied so far as a push, which no {@link ReplyMode} withholds. */
  public void keep() {
    start = writer.size();
  }

  /** The writes that the waiting replies confirm can no longer be refused. */
  public void confirmWrites() {
    writes.clear();
  }

  /** Hands over replies that must wait. Their {@link RespWriter#weight} stays counted. */
  public Batch handOverUnconfirmed() {
    return new Batch(writer.handOver(), writes.take());
  }

  /** A batch of no replies, to keep a place in line. */
  public static Batch noReplies() {
    return new Batch(List.of(), new ReplySpans());
  }

  /** Drops the finished replies, for a reader that wants none of them. */
  public void clear() {
    writer.truncate(0);
  }

  void setMode(ReplyMode next) {
    mode = next == ReplyMode.SKIP_NEXT && mode == ReplyMode.OFF ? ReplyMode.OFF : next;
  }

  private long currentStart() {
    return nestedStart == NONE ? start : nestedStart;
  }

  private void withhold() {
    writer.truncate(start);
    if (mode != ReplyMode.OFF) {
      mode = mode == ReplyMode.SKIP_NEXT ? ReplyMode.SKIP_THIS : ReplyMode.ON;
    }
  }
}
