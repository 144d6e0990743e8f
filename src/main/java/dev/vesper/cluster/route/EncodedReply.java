package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One whole reply as it goes to the client, which is decoded only to be merged with others. */
record EncodedReply(List<Bytes> pieces) {
  static EncodedReply of(Consumer<RespWriter> reply) {
    RespWriter out = new RespWriter();
    reply.accept(out);
    return new EncodedReply(out.drain());
  }

  static EncodedReply error(ErrorReply error) {
    return of(out -> out.error(error));
  }

  static EncodedReply array(List<EncodedReply> elements) {
    return of(
        out -> {
          out.array(elements.size());
          elements.forEach(element -> element.writeTo(out));
        });
  }

  int type() {
    return pieces.get(0).at(0);
  }

  boolean isError() {
    return type() == '-';
  }

  /** Only if it {@link #isError()}. */
  ErrorReply asError() {
    return ErrorReply.parse(text().toString());
  }

  boolean hasCode(ErrorCode code) {
    return isError() && asError().is(code);
  }

  boolean isNull() {
    return type() == '_' || ((type() == '$' || type() == '*') && whole().at(1) == '-');
  }

  long size() {
    long size = 0;
    for (int i = 0; i < pieces.size(); i++) {
      size += pieces.get(i).length();
    }
    return size;
  }

  void writeTo(RespWriter out) {
    for (int i = 0; i < pieces.size(); i++) {
      out.raw(pieces.get(i));
    }
  }

  /** The rest of its first line, or the contents of a bulk string. */
  Bytes text() {
    Bytes whole = whole();
    int line = whole.indexOf('\n', 0);
    return type() == '$' ? whole.slice(line + 1, whole.length() - 2) : whole.slice(1, line - 1);
  }

  long integer() {
    return Integers.parse(text());
  }

  List<EncodedReply> elements() {
    Bytes whole = whole();
    List<EncodedReply> elements = new ArrayList<>();
    new ReplySplitter(element -> elements.add(new EncodedReply(element)))
        .feed(whole.slice(whole.indexOf('\n', 0) + 1, whole.length()));
    return elements;
  }

  Bytes whole() {
    if (pieces.size() == 1) {
      return pieces.get(0);
    }
    byte[] all = new byte[Math.toIntExact(size())];
    int at = 0;
    for (Bytes piece : pieces) {
      at = piece.copyTo(all, at);
    }
    return Bytes.wrap(all);
  }
}
