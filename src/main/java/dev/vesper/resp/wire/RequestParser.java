package dev.vesper.resp.wire;

import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.Words;
import dev.vesper.memory.Meter;
import dev.vesper.memory.OverBudgetException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.parsetools.RecordParser;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The request grammar as a state machine over a {@link RecordParser}.
 *
 * <p>The record parser is fed no further than the end of its current record. So it is empty between
 * commands, when the fast path may take over, and it never holds more than one line or one short
 * bulk. It would copy a long one twice, so the body of that goes to a {@link LargeArgument}.
 *
 * <p>Memory is reserved before a record is taken. If there is none the parser starves: it takes no
 * input until it is granted that memory, or is told to pass over the rest of the command.
 */
final class RequestParser {
  private enum State {
    COMMAND_LINE,
    BULK_LINE,
    BULK_BODY,
    BULK_END
  }

  private static final int WORD_OVERHEAD = 2 * RequestLimits.ARGUMENT_OVERHEAD;

  private final RequestLimits limits;
  private final Meter meter;
  private final Consumer<Bytes[]> sink;
  private final boolean makesBlobs;

  /** Null between commands, so that an idle connection holds no buffer. */
  private @Nullable RecordParser records;

  private State state = State.COMMAND_LINE;
  private @Nullable String error;
  private boolean restricted;
  private @Nullable String excess;

  /** The size of the current record if it is fixed, or else zero. */
  private int recordSize;

  private int buffered;
  private byte firstByte;

  private List<Bytes> args = new ArrayList<>();
  private long argsLeft;
  private long commandBytes;
  private @Nullable LargeArgument large;

  /** What the meter holds for the command under way, and the part of that in finished words. */
  private long reserved;

  private long wordsWeight;
  private long starvedFor;

  /** What the meter holds for finished commands. */
  private long finishedWeight;

  /** The first word of a command that is being passed over. */
  private @Nullable Bytes refused;

  RequestParser(RequestLimits limits, Meter meter, boolean makesBlobs, Consumer<Bytes[]> sink) {
    this.makesBlobs = makesBlobs;
    this.limits = limits;
    this.meter = meter;
    this.sink = sink;
  }

  boolean isIdle() {
    return state == State.COMMAND_LINE && buffered == 0 && refused == null;
  }

  @Nullable String error() {
    return error;
  }

  void restrict(boolean on) {
    restricted = on;
    excess = null;
  }

  boolean isRestricted() {
    return restricted;
  }

  @Nullable String excess() {
    return excess;
  }

  long starvedFor() {
    return starvedFor;
  }

  /** Goes on, with the bytes that it starved for reserved, or else without the command. */
  void resume(boolean granted) {
    if (granted) {
      reserved += starvedFor;
    } else {
      refuse();
    }
    starvedFor = 0;
  }

  long takeFinishedWeight() {
    long weight = finishedWeight;
    finishedWeight = 0;
    return weight;
  }

  /** Takes input up to the end of the current record, and returns the position after it. */
  int feedOneRecord(byte[] input, int from) {
    if (large != null) {
      return from + feedLarge(Unpooled.wrappedBuffer(input, from, input.length - from));
    }
    if (state == State.BULK_END && buffered == 0 && from + 2 <= input.length) {
      onBulkEnd(input[from], input[from + 1]);
      return from + 2;
    }
    if (buffered == 0) {
      firstByte = input[from];
    }
    int count = Math.min(input.length - from, recordSize - buffered);
    if (recordSize == 0) {
      int newline = Bytes.wrap(input).indexOf('\n', from);
      int lineBytes = (newline < 0 ? input.length : newline) - from;
      // One byte more is allowed for the CR.
      if (buffered + (long) lineBytes > RequestLimits.LONGEST_LINE + 1) {
        fail("too big " + lineName());
        return input.length;
      }
      count = newline < 0 ? lineBytes : lineBytes + 1;
    }
    // The record parser's buffer grows by doubling.
    if (!reserve(2L * (buffered + count))) {
      return from;
    }
    try {
      RecordParser parser = buffered == 0 ? beginRecord() : requireNonNull(records);
      buffered += count;
      parser.handle(Buffer.buffer(count).appendBytes(input, from, count));
    } catch (OutOfMemoryError e) {
      fail("the request is too large for the server's memory");
    }
    return from + count;
  }

  private RecordParser beginRecord() {
    if (records == null) {
      records = RecordParser.newDelimited("\n", this::onRecord);
    }
    if (recordSize == 0) {
      records.delimitedMode("\n");
    } else {
      records.fixedSizeMode(recordSize);
    }
    return records;
  }

  /** The long argument whose body comes next, or null. */
  @Nullable LargeArgument large() {
    return large;
  }

  /** Takes what the source has of that body, and returns how many bytes: none if it starves. */
  int feedLarge(ByteBuf source) {
    LargeArgument body = requireNonNull(large);
    int count = Math.min(source.readableBytes(), body.missing());
    if (!reserve(body.footprint() + body.growth(count))) {
      return 0;
    }
    if (refused == null) {
      try {
        body.take(source, count);
        keepReserved(wordsWeight + WORD_OVERHEAD + body.footprint());
      } catch (OverBudgetException e) {
        refuse();
      }
    }
    if (refused != null) {
      source.skipBytes(count);
    }
    passLarge(refused == null ? 0 : count);
    return count;
  }

  /** Moves on by so many bytes of that body, which are in their place or are not wanted. */
  void passLarge(int count) {
    LargeArgument body = requireNonNull(large);
    body.skip(count);
    if (body.missing() == 0) {
      Bytes word = Bytes.EMPTY;
      try {
        word = body.finish();
      } catch (OverBudgetException e) {
        refuse();
      }
      large = null;
      onWord(word, body.footprint());
    }
  }

  /** Frees the command under way. */
  void forget() {
    args.forEach(Bytes::release);
    args = new ArrayList<>();
    if (large != null) {
      large.drop();
    }
    wordsWeight = 0;
    keepReserved(0);
  }

  /** Makes sure of so many bytes beside the finished words, or else starves. */
  private boolean reserve(long bytes) {
    long needed = wordsWeight + WORD_OVERHEAD + bytes;
    if (refused == null && needed > reserved) {
      if (!meter.tryReserve(needed - reserved)) {
        starvedFor = needed - reserved;
        return false;
      }
      reserved = needed;
    }
    return true;
  }

  private void keepReserved(long bytes) {
    meter.release(reserved - bytes);
    reserved = bytes;
  }

  private void refuse() {
    boolean named = !args.isEmpty() && args.get(0).length() < Blob.SMALLEST;
    refused = named ? args.get(0) : RequestDecoder.REFUSED;
    forget();
  }

  private void finish(List<Bytes> words) {
    Bytes[] command =
        refused == null
            ? words.toArray(new Bytes[0])
            : new Bytes[] {RequestDecoder.REFUSED, refused};
    refused = null;
    records = null;
    keepReserved(RequestLimits.weight(command));
    finishedWeight += reserved;
    reserved = 0;
    wordsWeight = 0;
    sink.accept(command);
  }

  private String lineName() {
    if (state == State.BULK_LINE) {
      return "bulk count string";
    }
    return firstByte == '*' ? "mbulk count string" : "inline request";
  }

  private void onRecord(Buffer record) {
    buffered = 0;
    switch (state) {
      case COMMAND_LINE -> onCommandLine(record.getBytes());
      case BULK_LINE -> onBulkLine(record.getBytes());
      case BULK_BODY -> onWord(Bytes.wrap(record.getBytes()), record.length());
      case BULK_END -> onBulkEnd(record.getByte(0), record.getByte(1));
    }
  }

  private void onCommandLine(byte[] line) {
    if (firstByte != '*') {
      onInline(line);
      return;
    }
    argsLeft = number(line);
    if (argsLeft == Integers.INVALID || argsLeft > Integer.MAX_VALUE) {
      fail("invalid multibulk length");
    } else if (argsLeft > 0) {
      noteExcess(argsLeft > RequestLimits.UNAUTHENTICATED_ARGUMENTS, "multibulk");
      commandBytes = 0;
      expectLine(State.BULK_LINE);
    } else {
      refused = null;
      keepReserved(0);
    }
  }

  private void onInline(byte[] line) {
    int length = line.length > 0 && line[line.length - 1] == '\r' ? line.length - 1 : line.length;
    List<Bytes> words = Words.split(new Bytes(line, 0, length));
    if (words == null) {
      fail("unbalanced quotes in request");
    } else if (!words.isEmpty()) {
      finish(words);
    } else {
      refused = null;
      keepReserved(0);
    }
  }

  private void onBulkLine(byte[] line) {
    if (firstByte != '$') {
      fail("expected '$', got '" + (char) (firstByte & 0xff) + "'");
      return;
    }
    long length = number(line);
    if (length < 0 || length > limits.longestBulk()) {
      fail("invalid bulk length");
      return;
    }
    expectBulk(length);
  }

  /**
   * Takes over a command whose start the fast path has read, up to the header of a long argument.
   *
   * @param held the bytes of input that the words point into
   */
  void takeOver(List<Bytes> words, int wordsLeft, int length, int held) {
    args.addAll(words);
    argsLeft = wordsLeft;
    commandBytes = 0;
    for (Bytes word : words) {
      commandBytes += word.length() + RequestLimits.ARGUMENT_OVERHEAD;
    }
    wordsWeight = held + (long) words.size() * WORD_OVERHEAD;
    meter.charge(wordsWeight - reserved);
    reserved = wordsWeight;
    expectBulk(length);
  }

  private void expectBulk(long length) {
    commandBytes += length + RequestLimits.ARGUMENT_OVERHEAD;
    if (commandBytes > limits.largestCommand()) {
      fail("the request is larger than client-query-buffer-limit");
      return;
    }
    noteExcess(length > RequestLimits.UNAUTHENTICATED_BULK, "bulk");
    if (length == 0) {
      onWord(Bytes.wrap(new byte[0]), 0);
    } else if (length < Blob.SMALLEST) {
      expectBytes(State.BULK_BODY, (int) length);
    } else {
      state = State.BULK_BODY;
      large = new LargeArgument((int) length, makesBlobs);
    }
  }

  private void onWord(Bytes word, long footprint) {
    if (refused == null) {
      args.add(word);
      wordsWeight += WORD_OVERHEAD + footprint;
    }
    expectBytes(State.BULK_END, 2);
  }

  private void onBulkEnd(byte first, byte second) {
    if (first != '\r' || second != '\n') {
      fail("expected CRLF after a bulk string");
      return;
    }
    if (--argsLeft > 0) {
      expectLine(State.BULK_LINE);
      return;
    }
    List<Bytes> words = args;
    args = new ArrayList<>();
    expectLine(State.COMMAND_LINE);
    finish(words);
  }

  private void expectLine(State next) {
    state = next;
    recordSize = 0;
  }

  private void expectBytes(State next, int count) {
    state = next;
    recordSize = count;
  }

  /** The number between a line's type byte and its CR. */
  private static long number(byte[] line) {
    boolean ended = line.length >= 2 && line[line.length - 1] == '\r';
    return ended ? Integers.parse(line, 1, line.length - 2) : Integers.INVALID;
  }

  private void noteExcess(boolean tooLarge, String what) {
    if (restricted && tooLarge) {
      excess = "ERR Protocol error: unauthenticated " + what + " length";
    }
  }

  private void fail(String cause) {
    error = "ERR Protocol error: " + cause;
    forget();
  }
}
