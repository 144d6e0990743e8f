package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.keyspace.Database;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import dev.vesper.session.Wait;
import dev.vesper.type.EncodingLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** One run of a command: all that a handler sees. */
public interface Call extends Argv {
  Command command();

  Session session();

  RespWriter reply();

  /** A database as this call sees it, which depends on where the call comes from. */
  Database db(int index);

  /** The client's selected database. */
  default Database db() {
    return db(session().database());
  }

  /** Unix milliseconds. It stands still during a command, a transaction or a script. */
  long now();

  RandomGenerator random();

  Config config();

  EncodingLimits limits();

  /** The words that the command table says are keys. */
  default List<Bytes> keys() {
    List<Bytes> keys = new ArrayList<>();
    command().findKeys(words(), (position, access) -> keys.add(arg(position)));
    return keys;
  }

  /**
   * Reserves memory until the command is over, or ends it with an error. It must come before any
   * change, and before the memory is taken.
   */
  void reserve(long bytes);

  /**
   * Gives the command that a log or a replica must run to get the same result, in the selected
   * database. A command that changes something and gives none is its own effect. The words must
   * stay as they are, so none may be a view of a value.
   */
  void effect(Bytes... words);

  /** Passes the command on to replicas, although it changes no data. */
  void relay();

  /** Whatever changed is covered by the effects of nested commands. */
  void noEffect();

  /** How many logs and streams copy an effect. With none, a handler can skip making it. */
  int sinkCount();

  /** Inside a transaction or a script, where a command must answer as if its wait had timed out. */
  boolean isNested();

  boolean isInScript();

  /** Whether the command blocked earlier and is running again. */
  boolean isRetry();

  /** Whether the command has asked to wait instead of replying. */
  boolean isBlocked();

  /** Instead of a reply: this client waits while others go on, and then these words run. */
  void block(Wait wait, Bytes[] retry);

  default void block(Wait wait) {
    block(wait, words());
  }

  /** The command is not over when its handler returns, but when it has been resumed. */
  Suspension suspend();
}
