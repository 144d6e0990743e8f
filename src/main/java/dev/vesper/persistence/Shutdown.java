package dev.vesper.persistence;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_MULTI;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Hold;
import dev.vesper.engine.InternalClient;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.write.Effects;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The end of a server, whether by SHUTDOWN, a signal, an undeployment or a failed load. */
public final class Shutdown {
  /** Whether to write a last snapshot. */
  enum Saving {
    BY_RULES,
    ALWAYS,
    NEVER
  }

  private static final Logger LOG = LoggerFactory.getLogger(Shutdown.class);
  private static final String REFUSED = "Errors trying to SHUTDOWN. Check logs.";

  /** How long a signal lets a script, or another command that holds the server, go on. */
  private static final long GRACE_MILLIS = 2000;

  private static final long INTERRUPT_MILLIS = 50;

  private final Config config;
  private final Loop loop;
  private final Effects effects;
  private final Clients clients;
  private final Gates gates;
  private final Hold hold;
  private final Scheduler scheduler;
  private final InternalClient internalClient;
  private final Function<Saving, Future<Void>> saver;
  private final Promise<Void> ended = Promise.promise();
  private final List<Runnable> endListeners = new ArrayList<>();
  private Supplier<Future<Void>> preparation = Future::succeededFuture;

  Shutdown(
      Config config,
      Loop loop,
      Effects effects,
      Clients clients,
      Gates gates,
      Hold hold,
      Scheduler scheduler,
      InternalClient internalClient,
      Function<Saving, Future<Void>> saver) {
    this.config = config;
    this.loop = loop;
    this.effects = effects;
    this.clients = clients;
    this.gates = gates;
    this.hold = hold;
    this.scheduler = scheduler;
    this.internalClient = internalClient;
    this.saver = saver;
  }

  void register(CommandTable table) {
    table
        .family("server")
        .add(
            "shutdown [NOSAVE | SAVE] [NOW] [FORCE] [ABORT]",
            -1,
            ADMIN,
            NOSCRIPT,
            LOADING,
            STALE,
            NO_MULTI,
            ALLOW_BUSY)
        .runs(this::shutdown, "Saves if the settings ask for that, and stops the server.");
  }

  /** Completes when the server takes no more commands. Fails if data was not loaded or saved. */
  public Future<Void> ended() {
    return ended.future();
  }

  /** Runs the action just before the clients are disconnected. */
  public void onEnd(Runnable action) {
    endListeners.add(action);
  }

  /** Sets what a {@link #request} waits for, while the server still runs commands. */
  public void prepareWith(Supplier<Future<Void>> work) {
    preparation = work;
  }

  public boolean hasEnded() {
    return ended.future().isComplete();
  }

  /** Gives SHUTDOWN as a client would. If that fails, the server goes on. */
  public Future<Void> request() {
    return hasEnded() ? giveCommand() : preparation.get().compose(ready -> giveCommand());
  }

  private Future<Void> giveCommand() {
    Promise<Void> outcome = Promise.promise();
    ended().onComplete(end -> outcome.tryComplete());
    if (!hasEnded()) {
      loop.after(GRACE_MILLIS, () -> interruptUntil(outcome.future()));
      internalClient
          .run(List.of(Effect.of("SHUTDOWN")))
          .onFailure(
              cause ->
                  outcome.tryFail(
                      new StartupException("The data could not be saved: see the log.")));
    }
    return outcome.future();
  }

  /**
   * Unless a snapshot is all that keeps the data, it is better to leave out a script's writes than
   * to keep half of them.
   */
  private void interruptUntil(Future<Void> outcome) {
    if (outcome.isComplete()) {
      return;
    }
    boolean needsSnapshot =
        !config.get(PersistenceSettings.APPENDONLY)
            && !config.get(PersistenceSettings.SAVE).isEmpty();
    if (hold.isInterruptible() && effects.hasPending() && !needsSnapshot) {
      LOG.warn("Shutting down without the writes of the script or transaction that is running.");
      finish(null, false);
      scheduler.turn();
      return;
    } else if (hold.isInterruptible()) {
      LOG.warn("Cutting short the command that is running, to shut down.");
      hold.interrupt();
    }
    loop.after(INTERRUPT_MILLIS, () -> interruptUntil(outcome));
  }

  /** Ends without saving. */
  public void fail(Throwable cause) {
    if (!hasEnded()) {
      try {
        disconnectAll();
      } finally {
        ended.fail(cause);
      }
    }
  }

  private void shutdown(Call call) {
    Set<String> given = new HashSet<>();
    for (Bytes word : call.argsFrom(1)) {
      given.add(
          Stream.of("nosave", "save", "now", "force", "abort")
              .filter(word::is)
              .findAny()
              .orElseThrow(CommandException::syntax));
    }
    if ((given.contains("abort") && given.size() > 1)
        || given.containsAll(List.of("save", "nosave"))) {
      throw CommandException.syntax();
    }
    if (given.contains("abort")) {
      throw error("No shutdown in progress.");
    }
    Saving saving =
        given.contains("save")
            ? Saving.ALWAYS
            : given.contains("nosave") ? Saving.NEVER : Saving.BY_RULES;
    if (scheduler.isHeld()) {
      stopMidScript(saving);
      return;
    }
    LOG.info("Shutting down.");
    Future<Void> saved = saver.apply(saving);
    call.suspend().resumeAfter(saved, rest -> finish(saved.cause(), given.contains("force")));
  }

  /** A snapshot would hold half of the script's writes. The log holds none of them. */
  private void stopMidScript(Saving saving) {
    if (saving != Saving.NEVER) {
      LOG.warn("Not shutting down while a script is running. Send SCRIPT KILL or SHUTDOWN NOSAVE.");
      throw new CommandException(
          ErrorCode.BUSY,
          "Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.");
    }
    finish(null, false);
  }

  private void finish(@Nullable Throwable failure, boolean force) {
    if (failure != null && !force) {
      LOG.warn(
          "Not shutting down, as the data could not be saved: {}. Mend that, or send SHUTDOWN NOSAVE FORCE.",
          Disk.describe(failure));
      throw error(REFUSED);
    }
    disconnectAll();
    // Later, so that the replies to the commands before this one are on their way first.
    loop.submit(ended::tryComplete);
  }

  private void disconnectAll() {
    endListeners.forEach(Runnable::run);
    gates.close((session, command, args) -> ErrorCode.ERR.reply("the server is shutting down"));
    effects.abandon();
    List.copyOf(clients.sessions().all())
        .forEach(session -> clients.end(session, Session.State.CLOSED));
    List.copyOf(clients.sessions().holders()).forEach(session -> session.peer().sendAll(session));
  }
}
