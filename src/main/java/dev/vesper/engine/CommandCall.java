package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.Effect.Audience;
import dev.vesper.command.Gate;
import dev.vesper.command.Handler;
import dev.vesper.command.Loop;
import dev.vesper.command.Suspension;
import dev.vesper.config.Config;
import dev.vesper.engine.memory.Reservations;
import dev.vesper.engine.write.Shard;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Database.View;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.ReplyBuffer;
import dev.vesper.session.Session;
import dev.vesper.session.Wait;
import dev.vesper.type.EncodingLimits;
import io.vertx.core.Future;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Call}, with the executor's notes on it. */
final class CommandCall implements Call, Suspension {
  /** What all calls of a server work on. */
  record Scope(
      Config config,
      Shard shard,
      Reservations reservations,
      Hold hold,
      Loop loop,
      BiConsumer<CommandCall, Handler> resumer) {}

  private final Scope scope;
  private final Session session;
  private final Command command;
  private final Bytes[] words;
  private final ReplyBuffer replies;
  private final RespWriter reply;
  private final @Nullable CommandCall outer;
  private final Audience audience;
  private final boolean retry;
  private boolean ownEffects;
  private boolean blocked;

  long startedAt;
  long reserved;
  boolean wrote;
  boolean suspended;
  @Nullable Runnable whenFinished;

  /** A command that a session has given. */
  CommandCall(Scope scope, Session session, Command command, Bytes[] words) {
    this.scope = scope;
    this.session = session;
    this.command = command;
    this.words = words;
    this.replies = session.replies();
    this.reply = replies.writer();
    this.outer = null;
    this.audience = Audience.ALL;
    this.retry = session.waiter() != null;
  }

  /** A command of a transaction or a script. */
  CommandCall(
      CommandCall outer, Command command, Bytes[] words, ReplyBuffer replies, Audience audience) {
    this.scope = outer.scope;
    this.session = outer.session;
    this.command = command;
    this.words = words;
    this.replies = replies;
    this.reply = replies.writer();
    this.outer = outer;
    this.audience = audience;
    this.retry = false;
  }

  ReplyBuffer replies() {
    return replies;
  }

  /** The command has written, so it is its own effect unless it has given others. */
  void completeWrite() {
    if (outer != null) {
      outer.wrote = true;
    }
    if (sinkCount() > 0) {
      if (!ownEffects) {
        effect(words);
      }
      if (outer == null) {
        replies.markAsWrite();
      }
    }
  }

  @Override
  public Bytes[] words() {
    return words;
  }

  @Override
  public Command command() {
    return command;
  }

  @Override
  public Session session() {
    return session;
  }

  @Override
  public RespWriter reply() {
    return reply;
  }

  @Override
  public Database db(int index) {
    Database database = scope.shard().keyspace().database(index);
    if (session.origin().isReplay()) {
      return database.as(View.REPLAY);
    }
    return session.details().has(ClientDetails.Mode.NO_TOUCH)
        ? database.as(View.NO_TOUCH)
        : database;
  }

  @Override
  public long now() {
    return scope.shard().keyspace().now();
  }

  @Override
  public RandomGenerator random() {
    return scope.shard().keyspace().random();
  }

  @Override
  public Config config() {
    return scope.config();
  }

  @Override
  public EncodingLimits limits() {
    return scope.shard().limits();
  }

  @Override
  public void reserve(long bytes) {
    if (bytes > 0) {
      scope.reservations().reserve(session, bytes);
      reserved += bytes;
    }
  }

  @Override
  public void effect(Bytes... effect) {
    ownEffects = true;
    emit(audience, effect);
  }

  @Override
  public void relay() {
    emit(audience.and(Audience.REPLICAS), words);
  }

  private void emit(Audience to, Bytes[] effect) {
    if (sinkCount() > 0) {
      scope.shard().effects().add(session.database(), to, effect);
    }
  }

  @Override
  public void noEffect() {
    ownEffects = true;
  }

  @Override
  public int sinkCount() {
    return session.origin().hasEffects() ? scope.shard().effects().sinkCount() : 0;
  }

  @Override
  public boolean isNested() {
    return outer != null;
  }

  @Override
  public boolean isInScript() {
    return outer != null && outer.command.categories().contains(Category.SCRIPTING);
  }

  @Override
  public boolean isRetry() {
    return retry;
  }

  @Override
  public boolean isBlocked() {
    return blocked;
  }

  @Override
  public void block(Wait wait, Bytes[] again) {
    // A retry that has to wait on keeps its place in line and its deadline.
    if (session.waiter() == null) {
      reserve(Session.weightOfNames(wait.keys()));
      scope.shard().blocked().block(session, wait, again);
    }
    blocked = true;
  }

  @Override
  public Suspension suspend() {
    suspended = true;
    return this;
  }

  @Override
  public void resume(Handler rest) {
    scope.resumer().accept(this, rest);
  }

  @Override
  public void resumeAfter(Future<?> work, Handler rest) {
    // The work may be over already, and the handler has to return first.
    work.onComplete(result -> scope.loop().submit(() -> resume(rest)));
  }

  @Override
  public Suspension onInterrupt(Runnable action) {
    scope.hold().onInterrupt(action);
    return this;
  }

  @Override
  public void refuseOthers(Gate gate) {
    scope.hold().refuseOthers(gate);
  }

  @Override
  public void whenFinished(Runnable next) {
    whenFinished = next;
  }
}
