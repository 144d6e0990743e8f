package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** What scripts need of the server beyond their call. */
public interface ScriptHost {
  /** Whether this is a replica that has lost its master, and may not serve what it has. */
  boolean isStale();

  /** Why the server takes no write now that adds data, or that only removes it; or null. */
  @Nullable ErrorReply writeRefusal(Session session, boolean addsData);

  /** Whether the session's user may run the command. A refusal leaves no trace. */
  boolean allows(Session session, Command command, Bytes[] words);

  /** Whether the innermost command under way could still fail and have had no effect. */
  boolean hasChangedNothing();

  /** A command has changed the function libraries. */
  void librariesChanged();

  /** Milliseconds that go on even if an application's clock stands still. */
  long stopwatchMillis();

  /** For an error that no command has counted. */
  void countError(ErrorReply error);

  /** For a script that replies with an error. */
  void countFailure(Command command);

  void countEviction();
}
