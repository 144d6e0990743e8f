package dev.vesper.cluster.shard;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Wait;
import dev.vesper.session.Waiter;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import java.util.Objects;
import java.util.function.Supplier;

/** Answers an operator's command when the work that it began is over. Other clients go on. */
public final class Outcomes {
  private final BlockedCommands blocked;

  public Outcomes(BlockedCommands blocked) {
    this.blocked = blocked;
  }

  /** The reply is OK, or an error with the message of the work's failure. */
  public void reply(Call call, Supplier<Future<?>> work) {
    if (call.isNested()) {
      throw CommandException.error("Command not allowed inside a transaction");
    }
    Future<?> begun = work.get();
    if (begun.failed()) {
      throw CommandException.error(Disk.describe(begun.cause()));
    } else if (begun.succeeded()) {
      call.reply().ok();
      return;
    }
    call.block(Wait.forEvent(Value.NEVER, RespWriter::ok));
    Waiter waiter = Objects.requireNonNull(call.session().waiter());
    begun.onComplete(
        result -> {
          if (waiter.isWaiting()) {
            blocked.unblock(
                waiter,
                result.failed() ? ErrorCode.ERR.reply(Disk.describe(result.cause())) : null);
          }
        });
  }
}
