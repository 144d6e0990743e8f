package dev.vesper.engine.memory;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.engine.write.Shard;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.lang.ref.Reference;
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

  private final CommandTable commands;
  private final Shard shard;
  private final DataAccount data;
  private final Pressure pressure;
  private final Account account;
  private long checkedUpTo;

  public Reservations(
      CommandTable commands, Shard shard, Ledger ledger, DataAccount data, Pressure pressure) {
    this.commands = commands;
    this.shard = shard;
    this.data = data;
    this.pressure = pressure;
    this.account = ledger.open(Use.COMMAND);
  }

  /** Comes before a command that may write. */
  public void admit(Call call) {
    boolean internal = call.session().isInternal();
    if (internal && data.isExhausted() && call.command().has(Flag.DENYOOM)) {
      throw new OverBudgetException();
    }
    if (call.isNested() && !call.isInScript()) {
      return;
    }
    long weight = RequestLimits.weight(call.words());
    if (weight > SHORT_REQUEST) {
      call.reserve(weight * (copiesInKeyspace(call.command()) + call.sinkCount()));
      if (copiesInKeyspace(call.command()) > 0 && weight > data.budget().heap() / 32) {
        probeForCopies(call.words());
      }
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
        Command command = Objects.requireNonNull(commands.find(words));
        if (command.has(Flag.WRITE)) {
          bytes += RequestLimits.weight(words) * (copiesInKeyspace(command) + exec.sinkCount());
        }
      }
      exec.reserve(bytes);
    }
  }

  /**
   * Room in the budget need not be one piece of the heap, and halfway is too late to learn that.
   */
  private static void probeForCopies(Bytes[] words) {
    byte[][] copies = new byte[words.length][];
    try {
      for (int i = 0; i < words.length; i++) {
        int length = words[i].length();
        if (length > Budget.SMALL) {
          copies[i] = Heap.allocate(length + length / 32);
        }
      }
    } finally {
      Reference.reachabilityFence(copies);
    }
  }

  /** A string takes over its argument's array, and a removal stores nothing. */
  private static int copiesInKeyspace(Command command) {
    return command.has(Flag.DENYOOM) && !command.categories().contains(Category.STRING) ? 1 : 0;
  }

  /** A removal is refused only when it is the script's effects that have taken the room. */
  private void checkScript(Call call) {
    long effects = shard.effects().pendingWeight();
    long size = shard.keyspace().memoryUsage() + effects;
    if (Math.abs(size - checkedUpTo) > SCRIPT_STEP) {
      data.update();
      if (call.command().has(Flag.DENYOOM) || effects > SCRIPT_STEP) {
        // As a large owner, so that the slack stays.
        account.require(Budget.SMALL + SCRIPT_STEP);
        account.release(Budget.SMALL + SCRIPT_STEP);
        checkedUpTo = size;
      }
    }
  }

  public void reserve(Session session, long bytes) {
    if (!session.isInternal()) {
      account.require(bytes);
    } else if (!pressure.reserveForMaster(account, bytes)) {
      throw new OverBudgetException();
    }
  }

  /** What the command has kept is the data's by now. */
  public void release(long reserved) {
    if (reserved > SHORT_REQUEST) {
      data.update();
    }
    account.release(reserved);
  }
}
