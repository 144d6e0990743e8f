package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.engine.Allowance;
import dev.vesper.engine.Effects;
import dev.vesper.engine.Server;
import dev.vesper.keyspace.Database;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import dev.vesper.session.Wait;
import dev.vesper.type.EncodingLimits;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of a command: all that a handler sees. Position 0 is the command's name. */
public final class Call {
  /** About what a view of an element takes, with its place in a list or a map. */
  public static final int ITEM_BYTES = 96;

  private final Server server;
  private final Session session;
  private final Command command;
  private final Bytes[] args;
  private final RespWriter reply;
  private final @Nullable Call outer;

  // The dispatcher's notes.
  public long replyStart;
  public long changesBefore;
  public long startedAt;
  public long reserved;
  public boolean ownEffects;
  public boolean blocked;
  public boolean retry;
  private Effects.Audience audience = Effects.Audience.ALL;
  public boolean suspended;
  public @Nullable Runnable whenFinished;

  public Call(
      Server server,
      Session session,
      Command command,
      Bytes[] args,
      RespWriter reply,
      @Nullable Call outer) {
    this.server = server;
    this.session = session;
    this.command = command;
    this.args = args;
    this.reply = reply;
    this.outer = outer;
  }

  public Server server() {
    return server;
  }

  public Session session() {
    return session;
  }

  public Command command() {
    return command;
  }

  public RespWriter reply() {
    return reply;
  }

  /** The client's selected database. */
  public Database db() {
    return server.keyspace().database(session.database());
  }

  /** The database that a word names, or an error. */
  public Database database(Bytes index) {
    long number = Arguments.integer(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
    if (number < 0 || number >= server.keyspace().databases().size()) {
      throw CommandException.error("DB index is out of range");
    }
    return server.keyspace().database((int) number);
  }

  public long now() {
    return server.keyspace().now();
  }

  public EncodingLimits limits() {
    return server.encodingLimits();
  }

  /** How many words there are, the name included. */
  public int size() {
    return args.length;
  }

  public Bytes arg(int position) {
    return args[position];
  }

  /** The first argument. */
  public Bytes key() {
    return args[1];
  }

  /** The words from one position up to, but not including, another. */
  public List<Bytes> args(int from, int to) {
    return Arrays.asList(args).subList(from, to);
  }

  public List<Bytes> argsFrom(int from) {
    return args(from, args.length);
  }

  /** The words that the command table says are keys. */
  public List<Bytes> keys() {
    List<Bytes> keys = new ArrayList<>();
    command.findKeys(args, (position, access) -> keys.add(args[position]));
    return keys;
  }

  /** The words in a new array, to make an effect or a retry of. */
  public Bytes[] copyOfArgs() {
    return args.clone();
  }

  public Bytes[] args() {
    return args;
  }

  public long integer(int position) {
    return Arguments.integer(args[position]);
  }

  public Options options(int from) {
    return new Options(args, from);
  }

  /**
   * Reserves memory until the command is over, or ends it with an error. It must come before any
   * change, and before the memory is taken.
   */
  public void reserve(long bytes) {
    if (bytes > 0) {
      server.reservations().reserve(this, bytes);
    }
  }

  /** Reserves for so many elements in a list or a map that lasts as long as the command. */
  public void reserveItems(long count) {
    reserve(count * ITEM_BYTES > Allowance.STEP ? count * ITEM_BYTES : 0);
  }

  /**
   * For code that reserves as it goes. What it releases stays reserved until the command is over.
   */
  public Meter meter() {
    return new Allowance(this);
  }

  /**
   * Gives the command that a log or a replica must run to get the same result, in the selected
   * database. A command that changes something and gives none is its own effect. The words must
   * stay as they are, so none may be a view of a value.
   */
  public void effect(Bytes... words) {
    ownEffects = true;
    server.effects().add(session.database(), audience, words);
  }

  /** Passes the command on to replicas, although it changes no data. */
  public void relay() {
    server.effects().add(session.database(), audience.and(Effects.Audience.REPLICAS), args);
  }

  /** Whatever changed is covered by the effects of nested commands. */
  public void noEffect() {
    ownEffects = true;
  }

  /** How often the words of an effect are in memory at the most. */
  public int copiesOfEffect() {
    return 1 + server.effects().sinkCount();
  }

  /** False when effects go nowhere, so that a handler on the hot path can skip making one. */
  public boolean wantsEffects() {
    return server.effects().hasSinks();
  }

  /** Inside a transaction or a script, where a command must answer as if its wait had timed out. */
  public boolean isNested() {
    return outer != null;
  }

  public boolean isInScript() {
    return outer != null && outer.command.categories().contains(Category.SCRIPTING);
  }

  /** Whether the command has asked to wait instead of replying. */
  public boolean isBlocked() {
    return blocked;
  }

  /** Whether the command blocked earlier and is running again. */
  public boolean isRetry() {
    return retry;
  }

  /** Instead of a reply: this client waits while others go on, and then the command runs again. */
  public void block(Wait wait) {
    block(wait, args);
  }

  /** As {@link #block(Wait)}, with other words for when the command runs again. */
  public void block(Wait wait, Bytes[] words) {
    // A retry that has to wait on keeps its place in line and its deadline.
    if (session.waiter() == null) {
      reserve(Session.weightOfNames(wait.keys()));
      server.blocked().block(session, wait, words);
    }
    blocked = true;
  }

  /**
   * The command is not over when its handler returns. The thread is free meanwhile, but the command
   * stays atomic: no other runs, and time stands still, until {@link #resume} finishes it.
   */
  public void suspend() {
    suspended = true;
  }

  /** Suspends the command until the work is over, whether or not it succeeds. */
  public void suspendUntil(Future<?> work, Handler rest) {
    suspend();
    // The work may be over already, and the handler has to return first.
    work.onComplete(result -> server.loop().submit(() -> resume(rest)));
  }

  public boolean isSuspended() {
    return suspended;
  }

  /** Goes on with a suspended command, on the storage thread, after its handler has returned. */
  public void resume(Handler rest) {
    server.dispatcher().resume(this, rest);
  }

  /** For whoever ran a command that is now suspended. */
  public void whenFinished(Runnable next) {
    whenFinished = next;
  }

  /** Runs another command as part of this one. It may come back suspended. */
  public Call run(Command inner, Bytes[] words, RespWriter innerReply) {
    return run(inner, words, innerReply, Effects.Audience.ALL);
  }

  /** The same, with its effects for some only. */
  public Call run(
      Command inner, Bytes[] words, RespWriter innerReply, Effects.Audience effectsFor) {
    Call call = new Call(server, session, inner, words, innerReply, this);
    call.audience = effectsFor;
    server.dispatcher().runNested(call);
    return call;
  }
}
