package dev.vesper.command.common;

import dev.vesper.bytes.ByteSink;
import dev.vesper.resp.wire.RespWriter;

/** Replies with each string that it gets. It is one class so that the JIT can inline it. */
public record Bulks(RespWriter reply) implements ByteSink {
  @Override
  public void accept(byte[] array, int offset, int length) {
    reply.bulk(array, offset, length);
  }
}
