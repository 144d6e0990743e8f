package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import java.util.Arrays;
import java.util.List;

/** Where certain replies lie in a session's output, so that they can still be taken back. */
final class ReplySpans {
  private static final long[] NONE = {};

  /** The start and the end of each, in turn. */
  private long[] bounds = NONE;

  private int size;

  void add(long start, long end) {
    if (size == bounds.length) {
      bounds = Arrays.copyOf(bounds, Math.max(2, size * 4));
    }
    bounds[size++] = start;
    bounds[size++] = end;
  }

  boolean isEmpty() {
    return size == 0;
  }

  /** Moves the spans to a new object, as their output is handed over. */
  ReplySpans take() {
    ReplySpans taken = new ReplySpans();
    taken.bounds = bounds;
    taken.size = size;
    clear();
    return taken;
  }

  void clear() {
    if (size > 0) {
      bounds = NONE;
      size = 0;
    }
  }

  /** The output, with this error in the place of each span. */
  List<Bytes> replace(List<Bytes> chunks, ErrorReply error) {
    RespWriter out = new RespWriter();
    int next = 0;
    long chunkStart = 0;
    for (Bytes chunk : chunks) {
      for (int at = 0; at < chunk.length(); ) {
        long bound = next < size ? bounds[next] - chunkStart : Long.MAX_VALUE;
        int end = (int) Math.min(bound, chunk.length());
        boolean insideSpan = next % 2 == 1;
        if (!insideSpan) {
          out.raw(chunk.slice(at, end));
        }
        if (end == bound) {
          next++;
          if (insideSpan) {
            out.error(error);
          }
        }
        at = end;
      }
      chunkStart += chunk.length();
    }
    return out.drain();
  }
}
