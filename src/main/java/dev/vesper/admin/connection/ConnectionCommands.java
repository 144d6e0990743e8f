package dev.vesper.admin.connection;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NOT_QUEUED;
import static dev.vesper.command.Flag.NO_AUTH;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.Flag.WHILE_SUBSCRIBED;

import dev.vesper.acl.Users;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Modules;
import dev.vesper.command.Version;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Secrets;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.check.Authorizer;
import dev.vesper.engine.client.Clients;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.List;

/** Commands that open, check, set up and close a client's own connection. */
public final class ConnectionCommands {
  private static final Bytes DEFAULT_USER = Bytes.of(Users.DEFAULT);

  private final Clients clients;
  private final Authorizer authorizer;

  public ConnectionCommands(Clients clients, Authorizer authorizer) {
    this.clients = clients;
    this.authorizer = authorizer;
  }

  public void register(CommandTable table) {
    CommandTable.Family family = table.family("connection", Category.CONNECTION);
    family
        .add("ping [message]", -1, FAST, WHILE_SUBSCRIBED, Flag.PROBES_HEALTH, Flag.PORTABLE)
        .tips(Tip.TO_ALL_SHARDS, Tip.ALL_SUCCEEDED)
        .runs(ConnectionCommands::ping, "Answers PONG, or with the message.");
    family
        .add("echo message", 2, LOADING, STALE, FAST, Flag.PORTABLE)
        .runs(call -> call.reply().bulk(call.arg(1)), "Answers with the message.");
    family
        .add("select index", 2, LOADING, STALE, FAST, Flag.SELECTS, Flag.PORTABLE)
        .runs(ConnectionCommands::select, "Changes the database that later commands work on.");
    family
        .add(
            "hello [protover [AUTH username password] [SETNAME clientname]]",
            -1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            NO_AUTH,
            ALLOW_BUSY)
        .hides(Secrets.after("auth", 2, 2))
        .runs(
            call -> hello(call, table.modules()),
            "Chooses the protocol version and describes the server.");
    family
        .add("auth [username] password", -2, NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY)
        .hides(Secrets.from(1))
        .runs(this::auth, "Signs in.");
    family
        .add(
            "quit",
            -1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            NO_AUTH,
            ALLOW_BUSY,
            NOT_QUEUED,
            WHILE_SUBSCRIBED)
        .runs(this::quit, "Closes the connection.");
    family
        .add(
            "reset",
            1,
            NOSCRIPT,
            LOADING,
            STALE,
            FAST,
            NO_AUTH,
            ALLOW_BUSY,
            NOT_QUEUED,
            WHILE_SUBSCRIBED,
            Flag.ENDS_TRANSACTION,
            Flag.ENDS_WATCH)
        .runs(this::reset, "Makes the connection as it was when new.");
  }

  private static void ping(Call call) {
    RespWriter reply = call.reply();
    if (call.size() > 2) {
      throw CommandException.arity(call.command());
    }
    if (call.session().isSubscribed() && !reply.isResp3()) {
      reply.bulks(List.of(Bytes.of("pong"), call.size() == 2 ? call.arg(1) : Bytes.EMPTY));
    } else if (call.size() == 2) {
      reply.bulk(call.arg(1));
    } else {
      reply.status("PONG");
    }
  }

  private static void select(Call call) {
    call.session().select(Arguments.database(call, call.arg(1)).index());
    call.reply().ok();
  }

  private void hello(Call call, Modules modules) {
    RespWriter reply = call.reply();
    long version = reply.isResp3() ? 3 : 2;
    if (call.size() > 1) {
      version =
          Arguments.integer(call.arg(1), "Protocol version is not an integer or out of range");
      if (version != 2 && version != 3) {
        throw new CommandException(ErrorCode.NOPROTO, "unsupported protocol version");
      }
    }
    Bytes user = null;
    Bytes password = Bytes.EMPTY;
    String name = null;
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("auth", 2)) {
        user = options.next();
        password = options.next();
      } else if (options.take("setname", 1)) {
        name = ClientCommands.validName(options.next());
      } else {
        throw error("Syntax error in HELLO option '" + CommandException.clip(options.next()) + "'");
      }
    }
    if (user != null) {
      authorizer.signIn(call, user, password);
    }
    if (call.session().mustSignIn()) {
      throw new CommandException(
          ErrorCode.NOAUTH,
          "HELLO must be called with the client already authenticated, otherwise the"
              + " HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client and"
              + " select the RESP protocol version at the same time");
    }
    if (name != null) {
      call.session().details().setName(name);
    }
    reply.setResp3(version == 3);
    reply.map(7);
    reply.field("server").bulk("redis");
    reply.field("version").bulk(Version.reported(call.config()));
    reply.field("proto").integer(version);
    reply.field("id").integer(call.session().id());
    reply.field("mode").bulk(ClusterSettings.mode(call.config()));
    reply
        .field("role")
        .bulk(call.config().get(ReplicationSettings.REPLICAOF).isEmpty() ? "master" : "replica");
    modules.list(reply.field("modules"));
  }

  private void auth(Call call) {
    if (call.size() > 3) {
      throw CommandException.syntax();
    }
    if (call.size() == 2 && !clients.sessions().users().defaultUser().needsPassword()) {
      throw error(
          "AUTH <password> called without any password configured for the default user. Are you"
              + " sure your configuration is correct?");
    }
    Bytes user = call.size() == 2 ? DEFAULT_USER : call.arg(1);
    authorizer.signIn(call, user, call.arg(call.size() - 1));
    call.reply().ok();
  }

  private void quit(Call call) {
    call.reply().ok();
    clients.end(call.session(), Session.State.CLOSED);
  }

  private void reset(Call call) {
    Session session = call.session();
    clients.reset(session);
    clients.sessions().signOut(session);
    session.select(0);
    session.details().setName("");
    session.setReplyMode(Session.ReplyMode.ON);
    call.reply().setResp3(false);
    call.reply().status("RESET");
  }
}
