package dev.vesper.admin.acl;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.acl.Denial;
import dev.vesper.acl.DenialLog;
import dev.vesper.acl.RuleException;
import dev.vesper.acl.Selector;
import dev.vesper.acl.User;
import dev.vesper.acl.Users;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Entropy;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Secrets;
import dev.vesper.engine.check.CommandRequest;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The subcommands of ACL that need no file. */
final class AclCommands {
  private static final int MOST_PASSWORD_BITS = 4096;

  private final AccessControl access;
  private final CommandTable table;
  private final Users users;
  private final DenialLog log;

  AclCommands(AccessControl access, CommandTable table, Users users, DenialLog log) {
    this.table = table;
    this.access = access;
    this.users = users;
    this.log = log;
  }

  void register() {
    CommandTable.Family family = table.family("server");
    family.container("acl", "Manages users and their permissions.");
    open(family, "cat [category]", -2)
        .runs(this::categories, "Lists the categories, or the commands in one.");
    open(family, "genpass [bits]", -2)
        .runs(AclCommands::generatePassword, "Makes a random password.");
    open(family, "whoami", 2).runs(AclCommands::whoAmI, "Returns this connection's user.");
    admin(family, "setuser username [rule [rule ...]]", -3)
        .hides(Secrets.from(2))
        .routed(RequestPolicy.SHARED, ResponsePolicy.FIRST)
        .runs(this::setUser, "Makes or changes a user.");
    admin(family, "getuser username", 3)
        .hides(Secrets.from(2))
        .runs(this::getUser, "Describes a user.");
    admin(family, "deluser username [username ...]", -3)
        .hides(Secrets.from(2))
        .routed(RequestPolicy.SHARED, ResponsePolicy.FIRST)
        .runs(this::deleteUsers, "Removes users, and closes their connections.");
    admin(family, "list", 2)
        .runs(call -> call.reply().bulks(access.describe()), "Returns each user's rules.");
    admin(family, "users", 2)
        .runs(
            call -> strings(call.reply(), users.all().stream().map(User::name).toList()),
            "Lists the names of users.");
    admin(family, "log [count | RESET]", -2)
        .runs(this::showLog, "Returns or forgets the latest refusals.");
    admin(family, "dryrun username command [arg [arg ...]]", -4)
        .hides(Secrets.from(4))
        .runs(this::dryRun, "Tells whether a user may run a command.");
  }

  private static Command.Builder open(CommandTable.Family family, String rest, int arity) {
    return family.add("acl|" + rest, arity, NOSCRIPT, LOADING, STALE);
  }

  private static Command.Builder admin(CommandTable.Family family, String rest, int arity) {
    return family.add("acl|" + rest, arity, ADMIN, NOSCRIPT, LOADING, STALE);
  }

  private void categories(Call call) {
    Bytes name = optionalArgument(call);
    if (name == null) {
      strings(call.reply(), Stream.of(Category.values()).map(TableVocabulary::lower).toList());
      return;
    }
    Category category = Category.named(name.toString());
    if (category == null) {
      throw error("Unknown category '" + CommandException.clip(name) + "'");
    }
    List<Command> all = table.allWithSubcommands();
    strings(
        call.reply(),
        all.stream()
            .filter(each -> each.categories().contains(category))
            .map(Command::name)
            .toList());
  }

  private static void generatePassword(Call call) {
    long bits = optionalArgument(call) == null ? 256 : call.integer(2);
    if (bits <= 0 || bits > MOST_PASSWORD_BITS) {
      throw error(
          "ACL GENPASS argument must be the number of bits for the output password, a positive number up to "
              + MOST_PASSWORD_BITS);
    }
    call.reply().bulk(Entropy.hex((int) (bits + 7) / 8).substring(0, (int) (bits + 3) / 4));
  }

  private static void whoAmI(Call call) {
    User user = call.session().user();
    call.reply().bulkOrNull(user == null ? null : Bytes.of(user.name()));
  }

  private void setUser(Call call) {
    try {
      access.set(call.arg(2).toString(), call.argsFrom(3).stream().map(Bytes::toString).toList());
    } catch (RuleException e) {
      throw error(String.valueOf(e.getMessage()));
    }
    call.reply().ok();
  }

  private void getUser(Call call) {
    RespWriter reply = call.reply();
    User user = users.find(call.arg(2).toString());
    if (user == null) {
      reply.nullBulk();
      return;
    }
    List<Selector> selectors = user.selectors();
    reply.map(6);
    reply.field("flags").set(user.flags().size());
    user.flags().forEach(reply::bulk);
    strings(reply.field("passwords"), user.passwordHashes());
    describe(selectors.get(0), reply);
    reply.field("selectors").array(selectors.size() - 1L);
    for (Selector selector : selectors.subList(1, selectors.size())) {
      reply.map(3);
      describe(selector, reply);
    }
  }

  private static void describe(Selector selector, RespWriter reply) {
    reply.field("commands").bulk(selector.describeCommands());
    reply.field("keys").bulk(selector.describeKeys());
    reply.field("channels").bulk(selector.describeChannels());
  }

  private void deleteUsers(Call call) {
    List<String> names = call.argsFrom(2).stream().map(Bytes::toString).toList();
    if (names.contains(Users.DEFAULT)) {
      throw error("The 'default' user cannot be removed");
    }
    int removed = 0;
    for (String name : names) {
      removed += users.remove(name) ? 1 : 0;
    }
    call.reply().integer(removed);
    access.closeOusted();
  }

  private void showLog(Call call) {
    RespWriter reply = call.reply();
    Bytes argument = optionalArgument(call);
    if (argument != null && argument.is("reset")) {
      log.trim(0);
      reply.ok();
      return;
    }
    List<DenialLog.Entry> entries =
        log.latest(argument == null ? 10 : Math.max(0, call.integer(2)));
    reply.array(entries.size());
    for (DenialLog.Entry entry : entries) {
      reply.map(10);
      reply.field("count").integer(entry.count());
      reply.field("reason").bulk(TableVocabulary.lower(entry.event().reason()));
      reply.field("context").bulk(entry.event().context());
      reply.field("object").bulk(entry.event().object());
      reply.field("username").bulk(entry.event().username());
      reply.field("age-seconds").decimal((call.now() - entry.updatedAt()) / 1000.0);
      reply.field("client-info").bulk(entry.client());
      reply.field("entry-id").integer(entry.id());
      reply.field("timestamp-created").integer(entry.createdAt());
      reply.field("timestamp-last-updated").integer(entry.updatedAt());
    }
  }

  private void dryRun(Call call) {
    User user = users.find(call.arg(2).toString());
    if (user == null) {
      throw error("User '" + CommandException.clip(call.arg(2)) + "' not found");
    }
    Bytes[] args = call.argsFrom(3).toArray(new Bytes[0]);
    table.renames().apply(args);
    Command command = table.find(args);
    if (command == null) {
      throw error("Command '" + CommandException.clip(args[0]) + "' not found");
    } else if (!command.accepts(args)) {
      throw CommandException.arity(command);
    }
    CommandRequest request = new CommandRequest(command, call.argsFrom(3));
    Denial denial = user.check(request);
    if (denial == null) {
      call.reply().ok();
    } else {
      call.reply().bulk(request.explain(user, denial));
    }
  }

  private static @Nullable Bytes optionalArgument(Call call) {
    if (call.size() > 3) {
      throw CommandException.subcommandSyntax(call);
    }
    return call.size() == 3 ? call.arg(2) : null;
  }

  private static void strings(RespWriter reply, List<String> strings) {
    reply.bulks(strings.stream().map(Bytes::of).toList());
  }
}
