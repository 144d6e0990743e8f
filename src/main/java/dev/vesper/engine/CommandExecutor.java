package dev.vesper.engine;

import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.Handler;
import dev.vesper.engine.memory.Reservations;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.write.Shard;
import dev.vesper.engine.write.WritePath;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.WrongTypeException;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the handler of a command that has been admitted, and accounts for what it did. */
final class CommandExecutor {
  private static final Logger LOG = LoggerFactory.getLogger(CommandExecutor.class);

  private final Keyspace keyspace;
  private final WritePath writes;
  private final Reservations reservations;
  private final Recovery recovery;
  private final Statistics statistics;
  private final CommandTimer timer;
  private final CallListeners listeners;
  private final long largestReply;

  CommandExecutor(
      Shard shard,
      Reservations reservations,
      Recovery recovery,
      Statistics statistics,
      CommandTimer timer,
      CallListeners listeners,
      long largestReply) {
    this.keyspace = shard.keyspace();
    this.writes = shard.writes();
    this.reservations = reservations;
    this.recovery = recovery;
    this.statistics = statistics;
    this.timer = timer;
    this.listeners = listeners;
    this.largestReply = largestReply;
  }

  void run(CommandCall call) {
    timer.start(call);

    listeners.started(call);
    invoke(call, call.command().handler(), call.command().has(Flag.WRITE));
  }

  void resume(CommandCall call, Handler rest) {
    call.suspended = false;
    invoke(call, rest, false);
    if (!call.suspended && call.whenFinished != null) {
      call.whenFinished.run();
    }
  }

  private void invoke(CommandCall call, Handler handler, boolean reserves) {
    boolean outer = writes.enter(call.wrote);
    // What subscribes or publishes has effects that are no writes.
    if (!call.command().has(Flag.PUBSUB) && !call.session().isInternal()) {
      call.replies().limit(largestReply, !call.command().has(Flag.READONLY));
    }
    try {
      if (reserves) {
        reservations.admit(call);
      }
      handler.run(call);
    } catch (CommandException e) {
      fail(call, e.reply());
    } catch (WrongTypeException e) {
      fail(call, WrongTypeException.REPLY);
    } catch (OverBudgetException e) {
      fail(call, ErrorReply.OVER_BUDGET);
    } catch (RespWriter.TooLargeException e) {
      fail(call, ErrorCode.ERR.reply(String.valueOf(e.getMessage())));
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      failUnexpectedly(call, e);
    }
    call.replies().liftLimit();
    call.wrote = writes.leave(outer);
    if (!call.suspended) {
      finish(call);
    }
  }

  private void failUnexpectedly(CommandCall call, Throwable cause) {
    String name = call.command().name();
    if (keyspace.isMidWrite()) {
      throw recovery.halt("in the middle of " + name, cause);
    } else if (cause instanceof OutOfMemoryError) {
      fail(call, ErrorReply.OVER_BUDGET);
      LOG.warn("{} ran out of memory. Give the server a larger heap.", name);
    } else {
      fail(call, ErrorCode.ERR.reply("internal error in '" + name + "': see the server's log"));
      LOG.error("{} failed. This is a bug in Vesper.", name, cause);
    }
  }

  private void fail(CommandCall call, ErrorReply error) {
    // A script has its own answer to an error, unless the error is this server's alone.
    if (call.session().isInternal() && (!call.isInScript() || error.is(ErrorCode.OOM))) {
      call.session().peer().failed(call.command().name(), error);
    }
    call.suspended = false;
    call.replies().replaceCurrent(error);
    statistics.countFailure(call.command(), error);
  }

  private void finish(CommandCall call) {
    if (call.wrote) {
      call.completeWrite();
    }
    keyspace.endWrite();
    if (call.reserved > 0) {
      reservations.release(call.reserved);
    }
    long nanos = timer.stop(call);
    statistics.of(call.command()).countTime(nanos);
    listeners.finished(call, nanos);
    if (call.isNested()) {
      call.replies().endNested();
    }
    if (!call.isBlocked() && !call.session().isInternal()) {
      statistics.countCall(call.command());
    }
  }
}
