package dev.vesper.admin.connection;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Tip;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Pause;
import dev.vesper.engine.check.Interceptors;
import dev.vesper.engine.client.ClientLine;
import dev.vesper.engine.client.Clients;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import dev.vesper.session.Waiter;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** CLIENT: naming, listing, waking and closing connections. */
public final class ClientCommands {
  private static final String UNPRINTABLE =
      " cannot contain spaces, newlines or special characters.";

  private final Clients clients;
  private final ClientLine lines;
  private final Pause pause;
  private final BlockedCommands blocked;
  private final Interceptors interceptors;

  public ClientCommands(
      Clients clients,
      ClientLine lines,
      Pause pause,
      BlockedCommands blocked,
      Interceptors interceptors) {
    this.clients = clients;
    this.lines = lines;
    this.pause = pause;
    this.blocked = blocked;
    this.interceptors = interceptors;
  }

  public void register(CommandTable table) {
    CommandTable.Family family = table.family("connection", Category.CONNECTION);
    family.container("client", "Manages connections.");
    own(family, "id", 2)
        .runs(
            call -> call.reply().integer(call.session().id()), "Returns this connection's number.");
    own(family, "setname connection-name", 3)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(ClientCommands::setName, "Names this connection.");
    own(family, "getname", 2).runs(ClientCommands::getName, "Returns this connection's name.");
    own(family, "setinfo <LIB-NAME libname | LIB-VER libver>", 4)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(ClientCommands::setInfo, "Says which library this connection comes from.");
    own(family, "capa capability [capability ...]", -3)
        .runs(
            ClientCommands::capabilities,
            "With REDIRECT, has a replica send this connection to its master.");
    own(family, "reply <ON | OFF | SKIP>", 3)
        .runs(ClientCommands::replyMode, "Turns replies on or off.");
    own(family, "info", 2)
        .tips(Tip.NONDETERMINISTIC)
        .runs(call -> describe(call, List.of(call.session())), "Describes this connection.");
    admin(family, "list [filter value [filter value ...]]", -2)
        .tips(Tip.NONDETERMINISTIC)
        .runs(this::list, "Describes connections, by the filters of CLIENT KILL.");
    admin(family, "kill <ip:port | filter value [filter value ...]>", -3)
        .runs(
            this::kill,
            "Closes connections, by SKIPME, MAXAGE or IDLE, or by ID, TYPE, USER, ADDR, LADDR, IP, NAME, FLAGS, LIB-NAME, LIB-VER, DB or CAPA, each also after NOT-.");
    own(family, "no-touch <ON | OFF>", 3)
        .runs(
            call -> setMode(call, ClientDetails.Mode.NO_TOUCH),
            "Keeps this connection's commands from counting as uses of keys.");
    admin(family, "no-evict <ON | OFF>", 3)
        .runs(
            call -> setMode(call, ClientDetails.Mode.NO_EVICT),
            "Spares this connection at maxmemory-clients.");
    admin(family, "pause timeout [WRITE | ALL]", -3)
        .runs(this::pause, "Holds back all commands, or all writes, for so many milliseconds.");
    admin(family, "unpause", 2).runs(this::unpause, "Ends a pause.");
    admin(family, "unblock client-id [TIMEOUT | ERROR]", -3)
        .runs(this::unblock, "Ends the wait of a blocked connection.");
  }

  private static Command.Builder own(CommandTable.Family family, String rest, int arity) {
    return family.add("client|" + rest, arity, NOSCRIPT, LOADING, STALE);
  }

  private static Command.Builder admin(CommandTable.Family family, String rest, int arity) {
    return family.add("client|" + rest, arity, ADMIN, NOSCRIPT, LOADING, STALE);
  }

  static String validName(Bytes name) {
    return printable(name, "Client names");
  }

  /** These appear in CLIENT LIST, where a space or a line break would forge a field. */
  private static String printable(Bytes text, String what) {
    for (int i = 0; i < text.length(); i++) {
      if (text.at(i) < '!' || text.at(i) > '~') {
        throw error(what + UNPRINTABLE);
      }
    }
    return text.toString();
  }

  private static void setName(Call call) {
    call.session().details().setName(validName(call.arg(2)));
    call.reply().ok();
  }

  private static void getName(Call call) {
    String name = call.session().details().name();
    call.reply().bulkOrNull(name.isEmpty() ? null : Bytes.of(name));
  }

  private static void setInfo(Call call) {
    ClientDetails details = call.session().details();
    String attribute = CommandException.clip(call.arg(2));
    if (call.arg(2).is("lib-name")) {
      details.setLibraryName(printable(call.arg(3), attribute));
    } else if (call.arg(2).is("lib-ver")) {
      details.setLibraryVersion(printable(call.arg(3), attribute));
    } else {
      throw error("Unrecognized option '" + attribute + "'");
    }
    call.reply().ok();
  }

  private static void capabilities(Call call) {
    if (call.argsFrom(2).stream().anyMatch(word -> word.is("redirect"))) {
      call.session().details().modes().add(ClientDetails.Mode.FOLLOWS_REDIRECTS);
    }
    call.reply().ok();
  }

  private static void replyMode(Call call) {
    Session session = call.session();
    if (call.arg(2).is("on")) {
      session.setReplyMode(Session.ReplyMode.ON);
    } else if (call.arg(2).is("off")) {
      session.setReplyMode(Session.ReplyMode.OFF);
    } else if (call.arg(2).is("skip")) {
      session.setReplyMode(Session.ReplyMode.SKIP_NEXT);
    } else {
      throw CommandException.syntax();
    }
    call.reply().ok();
  }

  private static void setMode(Call call, ClientDetails.Mode mode) {
    if (call.arg(2).is("on")) {
      call.session().details().modes().add(mode);
    } else if (call.arg(2).is("off")) {
      call.session().details().modes().remove(mode);
    } else {
      throw CommandException.syntax();
    }
    call.reply().ok();
  }

  private void pause(Call call) {
    if (call.size() > 4) {
      throw CommandException.subcommandSyntax(call);
    }
    boolean all = call.size() == 3 || call.arg(3).is("all");
    if (!all && !call.arg(3).is("write")) {
      throw error("CLIENT PAUSE mode must be WRITE or ALL");
    }
    long deadline = Arguments.deadlineInMillis(call.arg(2), call.now());
    if (deadline != Value.NEVER) {
      pause.begin(deadline, all);
    }
    call.reply().ok();
  }

  private void unpause(Call call) {
    pause.end();
    call.reply().ok();
  }

  private void list(Call call) {
    Sessions sessions = clients.sessions();
    Options options = Options.of(call, 2);
    List<Session> found = new ArrayList<>();
    // Redis gives a plain list of ids in its order, and has its own error for one.
    if (call.args(2, call.size()).stream().skip(2).allMatch(Integers::isInteger)
        && options.take("id", 1)) {
      while (options.hasNext()) {
        Session session = sessions.find(Arguments.integer(options.next(), "Invalid client ID"));
        if (session != null) {
          found.add(session);
        }
      }
    } else {
      found.addAll(sessions.all());
      found.removeIf(ClientFilter.parse(call, sessions.users(), false).negate());
    }
    describe(call, found);
  }

  private void describe(Call call, List<Session> sessions) {
    StringBuilder text = new StringBuilder();
    for (Session session : sessions) {
      List<Bytes> running = session == call.session() ? call.argsFrom(0) : List.of();
      text.append(lines.of(session, running)).append('\n');
    }
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  private void kill(Call call) {
    boolean byAddress = call.size() == 3;
    Predicate<Session> filter =
        byAddress
            ? ClientFilter.atAddress(call.arg(2))
            : ClientFilter.parse(call, clients.sessions().users(), true);
    List<Session> doomed = clients.sessions().all().stream().filter(filter).toList();
    if (byAddress && doomed.isEmpty()) {
      throw error("No such client");
    }
    for (Session session : doomed) {
      boolean self = session.id() == call.session().id();
      clients.end(session, self ? Session.State.CLOSED : Session.State.ABORTED);
    }
    if (byAddress) {
      call.reply().ok();
    } else {
      call.reply().integer(doomed.size());
    }
  }

  private void unblock(Call call) {
    if (call.size() > 4) {
      throw CommandException.subcommandSyntax(call);
    }
    boolean withError = call.size() == 4 && call.arg(3).is("error");
    if (call.size() == 4 && !withError && !call.arg(3).is("timeout")) {
      throw error("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
    }
    Session session = clients.sessions().find(call.integer(2));
    Waiter waiter = session == null ? null : session.waiter();
    ErrorReply error =
        withError ? ErrorCode.UNBLOCKED.reply("client unblocked via CLIENT UNBLOCK") : null;
    call.reply().flag(session != null && session.isBlocked());
    if (waiter != null) {
      blocked.unblock(waiter, error);
    } else if (session != null && session.isBlocked()) {
      interceptors.unblock(session, error);
    }
  }
}
