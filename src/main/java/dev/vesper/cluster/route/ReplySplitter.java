package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ReplyGrammar;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Cuts a stream of well-formed replies, which may be in pieces, into single replies.
 *
 * <p>Between nodes there is one more type: {@link #NOT_MINE} before an array.
 */
final class ReplySplitter {
  /** The command did not run. The array is empty, or holds the words to send in its place. */
  static final char NOT_MINE = '@';

  private final Consumer<List<Bytes>> sink;
  private final List<Bytes> pieces = new ArrayList<>(0);
  private long values = 1;
  private long skip;

  /** The type of the line being read, or 0 between lines. */
  private int type;

  private long number;

  ReplySplitter(Consumer<List<Bytes>> sink) {
    this.sink = sink;
  }

  void feed(Bytes bytes) {
    int start = 0;
    for (int at = 0; at < bytes.length(); ) {
      if (skip > 0) {
        int count = (int) Math.min(skip, bytes.length() - at);
        skip -= count;
        at += count;
      } else {
        take(bytes.at(at++));
      }
      if (values == 0 && skip == 0) {
        values = 1;
        emit(bytes.slice(start, at));
        start = at;
      }
    }
    if (start < bytes.length()) {
      pieces.add(bytes.slice(start, bytes.length()));
    }
  }

  private void take(int next) {
    if (type == 0) {
      type = next == NOT_MINE ? 0 : next;
      number = 0;
    } else if (next == '\n') {
      endLine();
    } else if (next == '-') {
      type = '_';
    } else if (next != '\r') {
      number = number * 10 + next - '0';
    }
  }

  private void endLine() {
    skip = ReplyGrammar.hasBody(type) ? number + 2 : 0;
    values += ReplyGrammar.valuesAfter(type, number) - 1;
    type = 0;
  }

  private void emit(Bytes last) {
    if (pieces.isEmpty()) {
      sink.accept(List.of(last));
    } else {
      pieces.add(last);
      List<Bytes> reply = List.copyOf(pieces);
      pieces.clear();
      sink.accept(reply);
    }
  }
}
