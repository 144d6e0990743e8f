package dev.vesper.engine.check;

import static dev.vesper.resp.wire.ErrorCode.ERR;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.NestedCalls.Script;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The one check of whether a command may run. The rules come in Redis's order. */
public final class CommandCheck {
  private static final Bytes[] ADDITION = {Bytes.of("incr"), Bytes.EMPTY};
  private static final Bytes[] REMOVAL = {Bytes.of("del"), Bytes.EMPTY};

  private final Config config;
  private final CommandTable commands;
  private final Authorizer authorizer;
  private final Interceptors interceptors;
  private final Gates gates;

  public CommandCheck(
      Config config,
      CommandTable commands,
      Authorizer authorizer,
      Interceptors interceptors,
      Gates gates) {
    this.config = config;
    this.commands = commands;
    this.authorizer = authorizer;
    this.interceptors = interceptors;
    this.gates = gates;
  }

  /** Null if the command may go on. There is a script at the stage {@code SCRIPT} only. */
  public @Nullable ErrorReply refusal(
      Stage stage, Session session, @Nullable Script script, Command command, Bytes[] args) {
    boolean sent = stage == Stage.ARRIVAL || stage == Stage.ROUTING;
    ErrorReply refusal = null;
    if (sent) {
      refusal = asSent(session, command, args);
    } else if (script != null) {
      refusal = asScripted(script, command, args);
    }
    if (refusal == null && !session.isUnrestricted() && stage != Stage.EXEC) {
      refusal = authorizer.refusal(stage, session, command, args);
    }
    if (refusal == null && sent) {
      refusal = byConnection(session, command);
    } else if (refusal == null && script != null) {
      refusal = byScriptFlags(script, command, args);
    }
    return refusal == null && meetsGates(stage, script, command)
        ? gates.refusal(session, command, args)
        : refusal;
  }

  /** Whether the client may give this command, whatever state the server is in. */
  public boolean admits(Session session, Command command, Bytes[] args) {
    return refusal(Stage.ROUTING, session, null, command, args) == null;
  }

  /** What the gates have against any write that adds data, or that only removes it. */
  public @Nullable ErrorReply writeRefusal(Session session, boolean addsData) {
    Bytes[] words = addsData ? ADDITION : REMOVAL;
    return gates.refusal(session, Objects.requireNonNull(commands.find(words)), words);
  }

  private @Nullable ErrorReply asSent(Session session, Command command, Bytes[] args) {
    if (!command.accepts(args)) {
      return CommandException.arity(command).reply();
    } else if (command.has(Flag.PROTECTED)
        && !config.get(GeneralSettings.ENABLE_DEBUG_COMMAND).allows(session.peer().isLoopback())) {
      return ERR.reply(
          "DEBUG command not allowed. If the enable-debug-command option is set to"
              + " \"local\", you can run it from a local connection, otherwise you need to set this"
              + " option in the configuration file, and then restart the server.");
    }
    return null;
  }

  private static @Nullable ErrorReply asScripted(Script script, Command command, Bytes[] args) {
    if (!command.accepts(args)) {
      // Redis's modules count their arguments themselves.
      return command.module() != null
          ? CommandException.arity(command).reply()
          : ERR.reply("Wrong number of args calling Redis command from script");
    } else if (command.has(Flag.NOSCRIPT)) {
      return ERR.reply("This Redis command is not allowed from script");
    } else if (script.isStale() && !command.has(Flag.STALE)) {
      return ERR.reply("Can not execute the command on a stale replica");
    }
    return null;
  }

  private static @Nullable ErrorReply byConnection(Session session, Command command) {
    if (session.transaction() != null && command.has(Flag.NO_MULTI)) {
      return ERR.reply("Command not allowed inside a transaction");
    } else if (session.isSubscribed()
        && !session.reply().isResp3()
        && !command.has(Flag.WHILE_SUBSCRIBED)) {
      return ERR.reply(
          "Can't execute '"
              + command.name()
              + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this"
              + " context");
    }
    return null;
  }

  private @Nullable ErrorReply byScriptFlags(Script script, Command command, Bytes[] args) {
    return script.isReadOnly() && command.mayReplicate(args)
        ? ERR.reply("Write commands are not allowed from read-only scripts.")
        : interceptors.scriptRefusal(script, command, args);
  }

  /** A transaction meets them as a whole, since it must not stop halfway. */
  private static boolean meetsGates(Stage stage, @Nullable Script script, Command command) {
    return stage == Stage.ARRIVAL
        || stage == Stage.EXEC
        || (script != null && script.meetsGates() && command.has(Flag.WRITE));
  }
}
