package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.ReplyReader;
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
    return first().isNull();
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
    return first().text();
  }

  long integer() {
    return first().integer();
  }

  List<EncodedReply> elements() {
    List<EncodedReply> elements = new ArrayList<>();
    for (ReplyReader reader = first(); reader.hasNext(); ) {
      elements.add(new EncodedReply(List.of(reader.nextWhole())));
    }
    return elements;
  }

  /** The words that came with {@link ReplySplitter#NOT_MINE}. */
  Bytes[] instead() {
    Bytes whole = ReplyReader.join(pieces);
    return new EncodedReply(List.of(whole.slice(1, whole.length())))
        .elements().stream().map(EncodedReply::text).toArray(Bytes[]::new);
  }

  /** Past the first line, or the whole of a bulk string. */
  private ReplyReader first() {
    ReplyReader reader = new ReplyReader(ReplyReader.join(pieces));
    reader.next();
    return reader;
  }
}
