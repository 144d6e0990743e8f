package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.session.Transaction;
import java.util.Objects;

/**
 * Reserves what a command will take before it changes anything, so that a refusal has no effect.
 *
 * <p>A short write reserves nothing, as the budget leaves room above the data's limit. A script's
 * writes are not held to that limit, so each is checked here.
 */
public final class Reservations {
  private static final int SHORT_REQUEST = 16 * 1024;

  /** How much a script may add between two looks at the budget. */
  private static final int SCRIPT_STEP = 64 * 1024;

  private final Server server;
  private final Account account;
  private long checkedUpTo;

  Reservations(Server server) {
    this.server = server;
    this.account = server.ledger().open(Use.COMMAND);
  }

  /** Comes before a command that may write. */
  void admit(Call call) {
    boolean internal = call.session().isInternal();
    if (internal && server.memory().isExhausted() && call.command().has(Flag.DENYOOM)) {
      throw new OverBudgetException();
    }
    if (call.isNested() && !call.isInScript()) {
      return;
    }
    long weight = RequestLimits.weight(call.args());
    if (weight > SHORT_REQUEST) {
      reserve(call, weight * (copiesInKeyspace(call.command()) + server.effects().sinkCount()));
    }
    if (call.isInScript() && !internal) {
      checkScript(call);
    }
  }

  /** The commands of a transaction run all or none, so their memory is reserved as one. */
  public void reserveTransaction(Call exec, Transaction transaction) {
    long bytes = transaction.weight();
    if (bytes > SHORT_REQUEST) {
      for (Bytes[] words : transaction.commands()) {
        Command command = Objects.requireNonNull(server.commands().find(words));
        if (command.has(Flag.WRITE)) {
          bytes +=
              RequestLimits.weight(words)
                  * (copiesInKeyspace(command) + server.effects().sinkCount());
        }
      }
      reserve(exec, bytes);
    }
  }

  /** A string takes over its argument's array, and a removal stores nothing. */
  private static int copiesInKeyspace(Command command) {
    return command.has(Flag.DENYOOM) && !command.categories().contains(Category.STRING) ? 1 : 0;
  }

  /** A removal is refused only when it is the script's effects that have taken the room. */
  private void checkScript(Call call) {
    long effects = server.effects().pendingWeight();
    long size = server.keyspace().memoryUsage() + effects;
    if (Math.abs(size - checkedUpTo) > SCRIPT_STEP) {
      server.memory().account();
      if (call.command().has(Flag.DENYOOM) || effects > SCRIPT_STEP) {
        // As a large owner, so that the slack stays.
        account.require(Budget.SMALL + SCRIPT_STEP);
        account.release(Budget.SMALL + SCRIPT_STEP);
        checkedUpTo = size;
      }
    }
  }

  public void reserve(Call call, long bytes) {
    if (!call.session().isInternal()) {
      account.require(bytes);
    } else if (!server.pressure().reserveForMaster(account, bytes)) {
      throw new OverBudgetException();
    }
    call.reserved += bytes;
  }

  /** What the command has kept is the data's by now. */
  void release(Call call) {
    if (call.reserved > SHORT_REQUEST) {
      server.memory().account();
    }
    account.release(call.reserved);
    call.reserved = 0;
  }
}
