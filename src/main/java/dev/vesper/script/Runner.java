package dev.vesper.script;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.Loop;
import dev.vesper.command.Suspension;
import dev.vesper.config.settings.ScriptSettings;
import dev.vesper.lua.HotCode;
import dev.vesper.lua.Machine;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs scripts to their end, one at a time.
 *
 * <p>Most end within their first slice. A longer one suspends its command and goes on a slice at a
 * time, between which the event loop serves the sockets. It stays atomic: other commands wait, or,
 * once it is busy, are refused unless they only stop it.
 */
final class Runner {
  /** How many steps the machine takes between two looks at the clock. */
  static final int BUDGET = 20_000;

  private static final long SLICE_NANOS = 2_000_000;
  private static final Logger LOG = LoggerFactory.getLogger(Runner.class);

  private final ScriptHost host;
  private final Loop loop;
  private final CommandBridge bridge;
  private final Account account;
  private final Account codeAccount;
  private @Nullable HotCode hotCode;
  private @Nullable Sandbox sandbox;
  private @Nullable Run running;

  Runner(ScriptHost host, Loop loop, CommandBridge bridge, Account account, Account codeAccount) {
    this.host = host;
    this.loop = loop;
    this.bridge = bridge;
    this.account = account;
    this.codeAccount = codeAccount;
  }

  Sandbox sandbox() {
    if (sandbox == null) {
      hotCode = new HotCode(codeAccount, HotCode.USUAL_THRESHOLD);
      sandbox =
          new Sandbox(
              new RedisLibrary(() -> Objects.requireNonNull(running), bridge), account, hotCode);
    }
    return sandbox;
  }

  /** Gives back the memory of translated code, after a flush. */
  void dropTranslations() {
    if (hotCode != null) {
      hotCode.clear();
    }
  }

  @Nullable Run running() {
    return running;
  }

  /** Throws if a script with these flags may not run now. */
  Run admit(
      Call call, Run.Kind kind, String name, @Nullable Set<ScriptFlag> flags, boolean readOnly) {
    return new Run(host, call, kind, name, flags, readOnly);
  }

  /** Runs what the sandbox has been given to start. */
  void begin(Run run) {
    running = run;
    run.call.noEffect();
    slice(run);
  }

  /** SCRIPT KILL and FUNCTION KILL. */
  void kill(Call call, Run.Kind kind) {
    if (running == null) {
      throw new CommandException(ErrorCode.NOTBUSY, "No scripts in execution right now.");
    } else if (running.wrote) {
      throw new CommandException(
          ErrorCode.UNKILLABLE,
          "Sorry the script already executed write commands against the dataset. You can"
              + " either wait the script termination or kill the server in a hard way using the"
              + " SHUTDOWN NOSAVE command.");
    } else if (running.kind != kind) {
      throw new CommandException(running.kind.busy());
    }
    running.killed = true;
    call.reply().ok();
  }

  private void slice(Run run) {
    boolean goesOn = false;
    try {
      Machine machine = sandbox().machine();
      if (run.killed) {
        fail(run, RedisLibrary.failure("ERR Script killed by user with SCRIPT KILL..."), machine);
        return;
      }
      Machine.Status status = advance(machine);
      switch (status) {
        case RETURNED -> new ReplyEncoder(run, host).write(machine.result());
        case FAILED -> fail(run, machine.result(), machine);
        case PAUSED, WAITING -> {
          suspend(run, status);
          goesOn = true;
        }
      }
    } finally {
      if (!goesOn) {
        running = null;
        sandbox().reset();
        run.call.session().select(run.database);
      }
    }
  }

  private static Machine.Status advance(Machine machine) {
    Machine.Status status = machine.run(BUDGET);
    if (status == Machine.Status.PAUSED) {
      long start = System.nanoTime();
      do {
        status = machine.run(BUDGET);
      } while (status == Machine.Status.PAUSED && System.nanoTime() - start < SLICE_NANOS);
    }
    return status;
  }

  private void suspend(Run run, Machine.Status status) {
    Suspension suspension = run.call.suspend();
    if (run.slowSince == 0) {
      run.slowSince = host.stopwatchMillis();
    }
    Runnable resume =
        () -> {
          checkBusy(run, suspension);
          suspension.resume(call -> slice(run));
        };
    if (status == Machine.Status.WAITING) {
      Objects.requireNonNull(run.awaited).whenFinished(resume);
    } else {
      suspension.onInterrupt(() -> run.killed = true);
      loop.later(resume);
    }
  }

  long millisSoFar(Run run) {
    return host.stopwatchMillis() - run.slowSince;
  }

  private void checkBusy(Run run, Suspension suspension) {
    long threshold = run.call.config().get(ScriptSettings.BUSY_REPLY_THRESHOLD);
    if (!run.busy && threshold > 0 && millisSoFar(run) >= threshold) {
      run.busy = true;
      LOG.warn(
          "Slow script detected: {} has run for {} ms, and other clients are now refused. {} KILL"
              + " stops it.",
          run.name,
          millisSoFar(run),
          run.kind);
      Session own = run.call.session();
      ErrorReply refusal = run.kind.busy();
      suspension.refuseOthers(
          (session, command, args) ->
              session.id() == own.id() || command.has(Flag.ALLOW_BUSY) ? null : refusal);
    }
  }

  private void fail(Run run, @Nullable Object error, Machine machine) {
    String text = RedisLibrary.textOf(error);
    Machine.Place place = machine.place();
    if (place != null) {
      text += " script: " + run.name + ", on " + place.source().name() + ":" + place.line() + ".";
    }
    if (run.call.session().isInternal()) {
      run.call.session().peer().failed(run.call.command().name(), ErrorReply.parse(text));
    }
    new ReplyEncoder(run, host).error(text, error);
  }
}
