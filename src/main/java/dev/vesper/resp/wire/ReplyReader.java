package dev.vesper.resp.wire;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import java.util.List;

/** A cursor over whole replies that a server of this kind has written, and so are well formed. */
public final class ReplyReader {
  private final Bytes replies;
  private int at;
  private int type;
  private int textStart;
  private int textEnd;
  private long count;

  public ReplyReader(Bytes replies) {
    this.replies = replies;
  }

  /** The chunks in one array, if they are several. */
  public static Bytes join(List<Bytes> chunks) {
    if (chunks.size() == 1) {
      return chunks.get(0);
    }
    byte[] whole = new byte[chunks.stream().mapToInt(Bytes::length).reduce(0, Math::addExact)];
    int filled = 0;
    for (Bytes chunk : chunks) {
      filled = chunk.copyTo(whole, filled);
    }
    return Bytes.wrap(whole);
  }

  public boolean hasNext() {
    return at < replies.length();
  }

  /** Passes a value, or only the first line of an aggregate, and returns its first byte. */
  public int next() {
    type = replies.at(at);
    textStart = at + 1;
    textEnd = replies.indexOf('\r', at);
    at = textEnd + 2;
    boolean hasBody = ReplyGrammar.hasBody(type);
    count = hasBody || ReplyGrammar.isAggregate(type) ? integer() : 0;
    if (hasBody && count >= 0) {
      textStart = at;
      textEnd = at + (int) count;
      at = textEnd + 2;
    }
    return type;
  }

  public boolean isNull() {
    return type == '_' || count < 0;
  }

  /** The elements of an array or a set, or the pairs of a map. */
  public int count() {
    return (int) count;
  }

  /** The contents of a bulk string, or else the rest of the line. */
  public Bytes text() {
    return replies.slice(textStart, textEnd);
  }

  public long integer() {
    return Integers.parse(replies.array(), replies.offset() + textStart, textEnd - textStart);
  }

  /** Passes a value with all that is inside it, and returns its bytes. */
  public Bytes nextWhole() {
    int start = at;
    for (long left = 1; left > 0; left--) {
      next();
      left += isNull() ? 0 : ReplyGrammar.valuesAfter(type, count);
    }
    return replies.slice(start, at);
  }
}
