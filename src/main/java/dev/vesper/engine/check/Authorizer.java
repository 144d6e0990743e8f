package dev.vesper.engine.check;

import dev.vesper.acl.Denial;
import dev.vesper.acl.DenialLog;
import dev.vesper.acl.User;
import dev.vesper.acl.Users;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.config.Config;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.engine.client.ClientLine;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds commands to their user's rules, and records what it refuses. */
public final class Authorizer {
  private final Config config;
  private final Users users;
  private final ClientLine lines;
  private final Keyspace keyspace;
  private final Statistics statistics;
  private final DenialLog log = new DenialLog();

  public Authorizer(
      Config config, Users users, ClientLine lines, Keyspace keyspace, Statistics statistics) {
    this.config = config;
    this.users = users;
    this.lines = lines;
    this.keyspace = keyspace;
    this.statistics = statistics;
  }

  public DenialLog log() {
    return log;
  }

  @Nullable ErrorReply refusal(Stage stage, Session session, Command command, Bytes[] args) {
    boolean nested = stage == Stage.QUEUED || stage == Stage.SCRIPT;
    if (!nested && session.mustSignIn() && (stage == Stage.ROUTING || !command.has(Flag.NO_AUTH))) {
      return ErrorCode.NOAUTH.reply("Authentication required.");
    }
    CommandRequest request = new CommandRequest(command, Arrays.asList(args));
    User user = userOf(session);
    Denial denial = user.check(request);
    if (denial == null) {
      return null;
    } else if (stage != Stage.ROUTING) {
      String context =
          stage == Stage.SCRIPT
              ? "lua"
              : nested || session.transaction() != null ? "multi" : "toplevel";
      record(
          session,
          new DenialLog.Event(denial.reason(), context, request.object(denial), user.name()));
    }
    return switch (stage) {
      case ARRIVAL, ROUTING, EXEC -> ErrorCode.NOPERM.reply(tell(session, request, denial));
      case SCRIPT ->
          ErrorCode.ERR.reply("ACL failure in script: " + tell(session, request, denial));
      case QUEUED -> sinceQueued(denial);
    };
  }

  private static ErrorReply sinceQueued(Denial denial) {
    return ErrorCode.NOPERM.reply(
        "ACLs rules changed between the moment the transaction was accumulated and the EXEC"
            + " call. This command is no longer allowed for the following reason: no permission to "
            + switch (denial.reason()) {
              case KEY -> "touch the specified keys";
              case CHANNEL -> "access one of the channels used as arguments";
              case COMMAND, AUTH -> "execute the command or subcommand";
            });
  }

  /** Whether the session's user may run the command. A refusal leaves no trace. */
  public boolean allows(Session session, Command command, Bytes[] args) {
    return session.isUnrestricted()
        || userOf(session).check(new CommandRequest(command, Arrays.asList(args))) == null;
  }

  /** Whether the command may read keys that it does not name. */
  public boolean readsAllKeys(Call call) {
    return call.session().isUnrestricted()
        || userOf(call.session())
            .readsAllKeys(new CommandRequest(call.command(), call.argsFrom(0)));
  }

  /** Makes the client that user, or throws {@link CommandException}. */
  public void signIn(Call call, Bytes username, Bytes password) {
    User user = users.find(username.toString());
    if (user == null || !user.accepts(password)) {
      String context = call.isNested() ? "multi" : "toplevel";
      record(
          call.session(),
          new DenialLog.Event(
              Denial.Reason.AUTH, context, call.arg(0).toString(), DenialLog.Event.text(username)));
      throw new CommandException(
          ErrorCode.WRONGPASS, "invalid username-password pair or user is disabled.");
    }
    if (!call.session().isInternal()) {
      call.session().setUser(user, true);
    }
  }

  private static String tell(Session session, CommandRequest request, Denial denial) {
    return denial.reason() == Denial.Reason.COMMAND
        ? request.explain(userOf(session), denial)
        : "No permissions to access a " + CommandRequest.noun(denial);
  }

  private void record(Session session, DenialLog.Event event) {
    Counter counter =
        switch (event.reason()) {
          case AUTH -> Counter.ACL_ACCESS_DENIED_AUTH;
          case COMMAND -> Counter.ACL_ACCESS_DENIED_CMD;
          case KEY -> Counter.ACL_ACCESS_DENIED_KEY;
          case CHANNEL -> Counter.ACL_ACCESS_DENIED_CHANNEL;
        };
    statistics.count(counter, 1);
    log.add(event, lines.of(session), keyspace.now());
    log.trim(config.get(AccessSettings.ACLLOG_MAX_LEN));
  }

  private static User userOf(Session session) {
    return Objects.requireNonNull(session.user());
  }
}
