package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.Suspension;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Stage;
import dev.vesper.engine.memory.Reservations;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.ReplyBuffer;
import dev.vesper.session.Transaction;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks and runs the commands of transactions and scripts. */
final class NestedDispatcher implements NestedCalls {
  private final CommandTable commands;
  private final CommandCheck check;
  private final CommandExecutor executor;
  private final Reservations reservations;
  private final Statistics statistics;

  NestedDispatcher(
      CommandTable commands,
      CommandCheck check,
      CommandExecutor executor,
      Reservations reservations,
      Statistics statistics) {
    this.commands = commands;
    this.check = check;
    this.executor = executor;
    this.reservations = reservations;
    this.statistics = statistics;
  }

  @Override
  public void admit(Call exec, Transaction transaction) {
    for (Bytes[] words : transaction.commands()) {
      Command command = Objects.requireNonNull(commands.find(words));
      ErrorReply refusal = check.refusal(Stage.EXEC, exec.session(), null, command, words);
      if (refusal != null) {
        throw CommandException.aborted(refusal);
      }
    }
  }

  @Override
  public void reserve(Call exec, Transaction transaction) {
    try {
      reservations.reserveTransaction(exec, transaction);
    } catch (OverBudgetException e) {
      throw CommandException.aborted(ErrorReply.OVER_BUDGET);
    }
  }

  @Override
  public @Nullable ErrorReply refusal(
      Call outer, @Nullable Script script, Command command, Bytes[] words) {
    Stage stage = script == null ? Stage.QUEUED : Stage.SCRIPT;
    ErrorReply refusal = check.refusal(stage, outer.session(), script, command, words);
    if (refusal != null) {
      statistics.countRejection(command, refusal);
    }
    return refusal;
  }

  @Override
  public @Nullable Suspension run(
      Call outer, Command command, Bytes[] words, ReplyBuffer replies, Effect.Audience audience) {
    CommandCall call = new CommandCall((CommandCall) outer, command, words, replies, audience);
    replies.beginNested();
    executor.run(call);
    return call.suspended ? call : null;
  }
}
