package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.type.stream.StreamId;
import java.util.List;

/** Reads the ids of stream entries from a command's words. */
final class StreamIds {
  private StreamIds() {}

  static CommandException invalid() {
    return error("Invalid stream ID specified as stream command argument");
  }

  /** An id in numbers. A missing sequence is zero. */
  static StreamId exact(Bytes word) {
    return exact(word, 0);
  }

  private static StreamId exact(Bytes word, long missingSequence) {
    StreamId id = StreamId.parse(word, missingSequence);
    if (id == null) {
      throw invalid();
    }
    return id;
  }

  static List<StreamId> allExact(List<Bytes> words) {
    return words.stream().map(StreamIds::exact).toList();
  }

  /** Also takes {@code -} and {@code +}. */
  static StreamId bound(Bytes word, long missingSequence) {
    return word.is("-") ? StreamId.MIN : word.is("+") ? StreamId.MAX : exact(word, missingSequence);
  }

  /** The first id of an interval. After {@code (} the id itself is left out. */
  static StreamId start(Bytes word) {
    StreamId id = isOpen(word) ? exact(word.slice(1, word.length()), 0).next() : bound(word, 0);
    if (id == null) {
      throw error("invalid start ID for the interval");
    }
    return id;
  }

  /** The last id of an interval. */
  static StreamId end(Bytes word) {
    StreamId id =
        isOpen(word) ? exact(word.slice(1, word.length()), -1).previous() : bound(word, -1);
    if (id == null) {
      throw error("invalid end ID for the interval");
    }
    return id;
  }

  private static boolean isOpen(Bytes word) {
    return word.length() > 1 && word.at(0) == '(';
  }
}
