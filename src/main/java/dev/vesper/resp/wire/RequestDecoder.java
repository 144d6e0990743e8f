package dev.vesper.resp.wire;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Meter;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns a client's bytes, cut anywhere, into commands.
 *
 * <p>{@link RequestParser} is the complete decoder. Between commands a fast path takes those that
 * are well-formed and lie whole in the input, as slices of it. It reports no errors: whatever it
 * does not recognise goes to the parser, from the command's first byte. So does the rest of a
 * command when the input ends with the header of a long argument.
 */
public final class RequestDecoder {
  /** The first word of what stands for a command that had no room. The second was its first. */
  static final Bytes REFUSED = Bytes.of("(refused)");

  /** Longer numbers could overflow, and are left to the parser. */
  private static final int MOST_DIGITS = 8;

  /** The length of {@code $0\r\n\r\n}. */
  private static final int SHORTEST_BULK = 6;

  /** Enough for the end of one command, and the start of the next up to its value. */
  private static final int LINES_AHEAD = 16;

  /** How many more words a command may have than would fit the input. */
  private static final int FEW_WORDS = 16;

  private static final int CRLF = '\r' | '\n' << 8;

  private final RequestParser parser;
  private final RequestLimits limits;
  private final Consumer<Bytes[]> sink;
  private final Meter meter;
  private int position;

  /** Of the commands from the fast path, which are counted a read at a time. */
  private long uncharged;

  public RequestDecoder(RequestLimits limits, Meter meter, Consumer<Bytes[]> sink) {
    this(limits, meter, false, sink);
  }

  private RequestDecoder(
      RequestLimits limits, Meter meter, boolean makesBlobs, Consumer<Bytes[]> sink) {
    this.parser = new RequestParser(limits, meter, makesBlobs, sink);
    this.meter = meter;
    this.limits = limits;
    this.sink = sink;
  }

  /** A decoder whose long arguments may be blobs, which the sink owns. It must be closed. */
  public static RequestDecoder withBlobs(
      RequestLimits limits, Meter meter, Consumer<Bytes[]> sink) {
    return new RequestDecoder(limits, meter, true, sink);
  }

  /** Whether these words stand for a command that was passed over for want of memory. */
  @SuppressWarnings("ReferenceEquality") // No client can send this very object.
  public static boolean isRefused(Bytes[] command) {
    return command[0] == REFUSED;
  }

  /** Decodes more input. The commands point into the array, so it must never change. */
  public void feed(byte[] input) {
    feed(input, 0);
  }

  /**
   * Decodes from a position on. Returns where it stopped: early at an {@link #excess}, or when it
   * starves.
   */
  public int feed(byte[] input, int from) {
    boolean restricted = parser.isRestricted();
    long longestBulk = restricted ? RequestLimits.UNAUTHENTICATED_BULK : limits.longestBulk();
    int mostArguments = restricted ? RequestLimits.UNAUTHENTICATED_ARGUMENTS : Integer.MAX_VALUE;
    int at = from;
    while (at < input.length && isReady()) {
      boolean idle = parser.isIdle();
      Bytes[] command = idle ? wholeCommand(input, at, mostArguments, longestBulk) : null;
      if (command == null) {
        at = idle && !parser.isIdle() ? position : parser.feedOneRecord(input, at);
      } else {
        uncharged += position - at + (command.length + 1L) * RequestLimits.ARGUMENT_OVERHEAD;
        at = position;
        sink.accept(command);
      }
    }
    return at;
  }

  private boolean isReady() {
    return parser.error() == null && parser.excess() == null && parser.starvedFor() == 0;
  }

  /** Takes what the source has of a long argument, if one is due. Returns how many bytes. */
  public int feedLargeArgument(ByteBuf source) {
    return parser.large() != null && isReady() ? parser.feedLarge(source) : 0;
  }

  /**
   * Where the next bytes belong, if that is in a blob. The caller may put some there, reports them
   * to {@link #filledInPlace}, and releases the buffer.
   */
  public @Nullable ByteBuf placeOfNextBytes() {
    LargeArgument large = parser.large();
    return large != null && isReady() ? large.rest() : null;
  }

  public void filledInPlace(int count) {
    parser.passLarge(count);
  }

  /**
   * How many of the source's bytes to {@link #feed}, so that the next long argument is left for
   * {@link #feedLargeArgument}. It is a guess: any number would give the same commands.
   */
  public static int beforeLargeArgument(ByteBuf source) {
    int end = source.writerIndex();
    int at = source.readerIndex();
    for (int line = 0; line < LINES_AHEAD && end - at > Blob.SMALLEST / 2; line++) {
      boolean isBulk = source.getByte(at) == '$';
      int lineEnd = at + MOST_DIGITS + 4;
      int length = 0;
      for (byte next = source.getByte(at++); next != '\n'; next = source.getByte(at++)) {
        if (at == lineEnd) {
          return source.readableBytes();
        }
        length = next >= '0' && next <= '9' ? length * 10 + next - '0' : length;
      }
      if (isBulk && length >= Blob.SMALLEST) {
        return at - source.readerIndex();
      }
      at += isBulk ? length + 2 : 0;
    }
    return source.readableBytes();
  }

  /** Frees the command under way. */
  public void close() {
    parser.forget();
  }

  /** What the meter holds for the commands since the last call. Whoever runs them releases it. */
  public long takeWeight() {
    long weight = uncharged + parser.takeFinishedWeight();
    meter.charge(uncharged);
    uncharged = 0;
    return weight;
  }

  /** The bytes that the meter has denied, or zero. Decoding waits for {@link #resume}. */
  public long starvedFor() {
    return parser.starvedFor();
  }

  /** Those bytes have been reserved, or else the command is to be {@link #isRefused refused}. */
  public void resume(boolean granted) {
    parser.resume(granted);
  }

  /** Turns the small limits for a client that has not signed in on or off. */
  public void restrict(boolean on) {
    parser.restrict(on);
  }

  /**
   * The error due to a request past the small limits, or null. Decoding waits until they are off.
   */
  public @Nullable String excess() {
    return parser.excess();
  }

  /** What was wrong with the input, after which no more is decoded; or null. */
  public @Nullable String error() {
    return parser.error();
  }

  private Bytes @Nullable [] wholeCommand(
      byte[] input, int start, int mostArguments, long longestBulk) {
    position = start;
    int count = header(input, '*');
    if (count <= 0
        || count > mostArguments
        || count > (input.length - position) / SHORTEST_BULK + FEW_WORDS) {
      return null;
    }
    Bytes[] args = new Bytes[count];
    for (int i = 0; i < count; i++) {
      int length = header(input, '$');
      if (length < 0 || length > longestBulk) {
        return null;
      } else if (!isLineEnd(input, position + length)) {
        if (length >= Blob.SMALLEST && position == input.length) {
          parser.takeOver(Arrays.asList(args).subList(0, i), count - i, length, input.length);
        }
        return null;
      }
      args[i] = new Bytes(input, position, length);
      position += length + 2;
    }
    return args;
  }

  /** Passes a line of the type byte and a number in canonical form, and returns that, or -1. */
  private int header(byte[] input, char type) {
    // Most have one or two digits, which need no loop.
    if (position <= input.length - Long.BYTES) {
      long line = LittleEndian.getLong(input, position);
      int high = ((int) line >> 8 & 0xff) - '0';
      int low = ((int) line >> 16 & 0xff) - '0';
      if ((line & 0xff) == type && high >= 0 && high <= 9) {
        if ((line >> 16 & 0xffff) == CRLF) {
          position += 4;
          return high;
        } else if ((line >> 24 & 0xffff) == CRLF && high > 0 && low >= 0 && low <= 9) {
          position += 5;
          return high * 10 + low;
        }
      }
    }
    return longHeader(input, type);
  }

  private int longHeader(byte[] input, char type) {
    int first = position + 1;
    if (first >= input.length || input[position] != type) {
      return -1;
    }
    int end = Math.min(input.length, first + MOST_DIGITS);
    int value = 0;
    int at = first;
    for (; at < end && input[at] >= '0' && input[at] <= '9'; at++) {
      value = value * 10 + input[at] - '0';
    }
    if (at == first || !isLineEnd(input, at) || (input[first] == '0' && at > first + 1)) {
      return -1;
    }
    position = at + 2;
    return value;
  }

  private static boolean isLineEnd(byte[] input, int at) {
    return at < input.length - 1 && input[at] == '\r' && input[at + 1] == '\n';
  }
}
