package dev.vesper.keyspace;

import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;

/** A key holds another type than the command works on. */
public final class WrongTypeException extends RuntimeException {
  public static final ErrorReply REPLY =
      ErrorCode.WRONGTYPE.reply("Operation against a key holding the wrong kind of value");

  private static final long serialVersionUID = 1;

  public WrongTypeException() {
    super(REPLY.line(), null, false, false);
  }
}
