package dev.vesper.admin.acl;

import dev.vesper.acl.Denial;
import dev.vesper.acl.DenialLog;
import dev.vesper.acl.User;
import dev.vesper.admin.connection.ClientLine;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.engine.Authorizer;
import dev.vesper.engine.Server;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.session.Session;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds commands to their user's rules, and records what it refuses. */
final class AclAuthorizer implements Authorizer {
  private final Server server;
  private final DenialLog log;

  AclAuthorizer(Server server, DenialLog log) {
    this.server = server;
    this.log = log;
  }

  @Override
  public @Nullable String refusal(Session session, Command command, Bytes[] args) {
    if (session.mustSignIn() && !command.has(Flag.NO_AUTH)) {
      return "NOAUTH Authentication required.";
    }
    CommandRequest request = new CommandRequest(command, Arrays.asList(args));
    Denial denial = check(session, request, session.transaction() == null ? "toplevel" : "multi");
    return denial == null ? null : "NOPERM " + tell(session, request, denial);
  }

  @Override
  public @Nullable String nestedRefusal(Call call) {
    CommandRequest request = new CommandRequest(call.command(), call.argsFrom(0));
    Denial denial = check(call.session(), request, call.isInScript() ? "lua" : "multi");
    if (denial == null) {
      return null;
    } else if (call.isInScript()) {
      return "ERR ACL failure in script: " + tell(call.session(), request, denial);
    }
    return "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC"
        + " call. This command is no longer allowed for the following reason: no permission to "
        + switch (denial.reason()) {
          case KEY -> "touch the specified keys";
          case CHANNEL -> "access one of the channels used as arguments";
          case COMMAND, AUTH -> "execute the command or subcommand";
        };
  }

  @Override
  public boolean allows(Session session, Command command, Bytes[] args) {
    return session.isUnrestricted()
        || userOf(session).check(new CommandRequest(command, Arrays.asList(args))) == null;
  }

  @Override
  public boolean readsAllKeys(Call call) {
    return call.session().isUnrestricted()
        || userOf(call.session())
            .readsAllKeys(new CommandRequest(call.command(), call.argsFrom(0)));
  }

  @Override
  public void signIn(Call call, Bytes username, Bytes password) {
    User user = server.sessions().users().find(username.toString());
    if (user == null || !user.accepts(password)) {
      String context = call.isNested() ? "multi" : "toplevel";
      record(
          call.session(),
          new DenialLog.Event(
              Denial.Reason.AUTH, context, call.arg(0).toString(), DenialLog.Event.text(username)));
      throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
    }
    if (!call.session().isInternal()) {
      call.session().setUser(user, true);
    }
  }

  private @Nullable Denial check(Session session, CommandRequest request, String context) {
    User user = userOf(session);
    Denial denial = user.check(request);
    if (denial != null) {
      record(
          session,
          new DenialLog.Event(denial.reason(), context, request.object(denial), user.name()));
    }
    return denial;
  }

  private static String tell(Session session, CommandRequest request, Denial denial) {
    return denial.reason() == Denial.Reason.COMMAND
        ? request.explain(userOf(session), denial)
        : "No permissions to access a " + TableVocabulary.lower(denial.reason());
  }

  private void record(Session session, DenialLog.Event event) {
    Counter counter =
        switch (event.reason()) {
          case AUTH -> Counter.ACL_ACCESS_DENIED_AUTH;
          case COMMAND -> Counter.ACL_ACCESS_DENIED_CMD;
          case KEY -> Counter.ACL_ACCESS_DENIED_KEY;
          case CHANNEL -> Counter.ACL_ACCESS_DENIED_CHANNEL;
        };
    server.statistics().count(counter, 1);
    log.add(event, ClientLine.of(session, server), server.keyspace().now());
    log.trim(server.config().get(AccessSettings.ACLLOG_MAX_LEN));
  }

  private static User userOf(Session session) {
    return Objects.requireNonNull(session.user());
  }
}
