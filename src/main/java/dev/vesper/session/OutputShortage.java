package dev.vesper.session;

import dev.vesper.memory.Budget;
import dev.vesper.resp.wire.RespWriter;
import java.util.function.BooleanSupplier;

/**
 * Says what becomes of a session's output when there is no room for more.
 *
 * <p>A command that has changed nothing fails. Otherwise the client would miss a reply or a
 * message, so it is shed: its output is freed at once, and the scheduler ends it when no command is
 * in the middle of anything.
 */
record OutputShortage(Session session, BooleanSupplier nothingChanged) implements RespWriter.Owner {
  @Override
  public boolean mayRefuse() {
    return nothingChanged.getAsBoolean();
  }

  @Override
  public boolean takesBlobs() {
    return session.peer().takesBlobs();
  }

  /** The few bytes that answer a short request are worth an overdraft. */
  @Override
  public boolean overdraws(long bytes) {
    boolean small = session.isReplying() && session.account().held() + bytes <= Budget.SMALL / 4;
    if (!small) {
      session.shed();
    }
    return small;
  }
}
