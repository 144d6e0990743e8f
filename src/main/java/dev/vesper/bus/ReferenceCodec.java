package dev.vesper.bus;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;

/**
 * Passes a message as it is, between verticles of one server. What crosses machines is a cluster's
 * packet, which has a codec of its own.
 */
final class ReferenceCodec implements MessageCodec<Object, Object> {
  @Override
  public Object transform(Object message) {
    return message;
  }

  @Override
  public void encodeToWire(Buffer wire, Object message) {
    throw new UnsupportedOperationException("a server's own messages stay in its JVM");
  }

  @Override
  public Object decodeFromWire(int position, Buffer wire) {
    throw new UnsupportedOperationException("a server's own messages stay in its JVM");
  }

  @Override
  public String name() {
    return "vesper.reference";
  }

  @Override
  public byte systemCodecID() {
    return -1;
  }
}
