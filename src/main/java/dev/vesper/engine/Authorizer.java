package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** Decides who a client is, and what it may do. */
public interface Authorizer {
  /** The error reply to a client's command, or null to let it pass. */
  @Nullable String refusal(Session session, Command command, Bytes[] args);

  /** The same for a command that a transaction or a script is about to run. */
  @Nullable String nestedRefusal(Call call);

  /** Whether the session may run the command. A refusal leaves no trace. */
  boolean allows(Session session, Command command, Bytes[] args);

  /** Whether the command may read keys that it does not name. */
  boolean readsAllKeys(Call call);

  /** Makes the client that user, or throws {@link CommandException}. */
  void signIn(Call call, Bytes username, Bytes password);
}
