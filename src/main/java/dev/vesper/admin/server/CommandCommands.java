package dev.vesper.admin.server;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.Tip;
import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** COMMAND: the command table, for clients to read. */
final class CommandCommands {
  private final CommandTable table;

  CommandCommands(CommandTable table) {
    this.table = table;
  }

  void register() {
    CommandTable.Family family = table.family("server", Category.CONNECTION);
    family
        .add("command", -1, LOADING, STALE)
        .tips(Tip.UNORDERED)
        .runs(this::info, "Describes all commands.");
    family.help("command");
    add(family, "count", 2)
        .runs(call -> call.reply().integer(offered(table.all()).size()), "Counts the commands.");
    add(family, "info [command-name [command-name ...]]", -2)
        .tips(Tip.UNORDERED)
        .runs(this::info, "Describes commands.");
    add(family, "docs [command-name [command-name ...]]", -2)
        .tips(Tip.UNORDERED)
        .runs(this::docs, "Returns the manual of commands.");
    add(family, "list [FILTERBY <MODULE module-name | ACLCAT category | PATTERN pattern>]", -2)
        .tips(Tip.UNORDERED)
        .runs(this::list, "Lists the names of commands.");
    add(family, "getkeys command [arg [arg ...]]", -3)
        .runs(call -> keys(call, false), "Picks the keys out of a command.");
    add(family, "getkeysandflags command [arg [arg ...]]", -3)
        .runs(
            call -> keys(call, true),
            "Picks the keys out of a command, with what it does to each.");
  }

  private static Command.Builder add(CommandTable.Family family, String rest, int arity) {
    return family.add("command|" + rest, arity, LOADING, STALE);
  }

  /** The commands named, with null for an unknown one; or all, if none is named. */
  private List<@Nullable Command> named(Call call) {

    List<@Nullable Command> commands = new ArrayList<>();
    if (call.size() <= 2) {
      commands.addAll(offered(table.all()));
    } else {
      call.argsFrom(2).forEach(name -> commands.add(table.named(table.renames().translate(name))));
    }
    return commands;
  }

  private List<Command> offered(List<Command> commands) {
    return commands.stream().filter(table.renames()::offers).toList();
  }

  private void info(Call call) {
    List<@Nullable Command> commands = named(call);
    call.reply().array(commands.size());
    for (Command command : commands) {
      if (command == null) {
        call.reply().nullBulk();
      } else {
        CommandDescription.info(command, call.reply());
      }
    }
  }

  private void docs(Call call) {
    CommandDescription.docs(named(call).stream().filter(Objects::nonNull).toList(), call.reply());
  }

  private void list(Call call) {
    Predicate<Command> filter = command -> true;
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (!options.take("filterby", 2)) {
        throw CommandException.syntax();
      }
      filter = filter(options.next(), options.next());
    }
    List<Command> all = offered(table.allWithSubcommands());
    call.reply()
        .bulks(all.stream().filter(filter).map(command -> Bytes.of(command.name())).toList());
  }

  private static Predicate<Command> filter(Bytes kind, Bytes value) {
    if (kind.is("pattern")) {
      return command -> Glob.matches(value, Bytes.of(command.name()), true);
    }
    if (kind.is("aclcat")) {
      return command ->
          command.categories().stream().anyMatch(c -> value.is(CommandDescription.lower(c)));
    }
    if (kind.is("module")) {
      return command -> value.toString().equals(command.module());
    }
    throw CommandException.syntax();
  }

  private void keys(Call call, boolean withFlags) {
    Bytes[] args = call.argsFrom(2).toArray(new Bytes[0]);
    table.renames().apply(args);
    Command command = table.find(args);
    if (command == null) {
      throw error("Invalid command specified");
    }
    if (command.keys().stream().allMatch(spec -> spec.access() == KeyAccess.NOT_A_KEY)) {
      throw error("The command has no key arguments");
    }
    if (!command.accepts(args)) {
      throw error("Invalid number of arguments specified for command");
    }
    List<Map.Entry<Bytes, KeyAccess>> keys = new ArrayList<>();
    boolean located =
        command.findKeys(args, (position, access) -> keys.add(Map.entry(args[position], access)));
    if ((!located || keys.isEmpty()) && !command.has(Flag.NO_MANDATORY_KEYS)) {
      throw error("Invalid arguments specified for command");
    }
    RespWriter reply = call.reply();
    reply.array(keys.size());
    for (Map.Entry<Bytes, KeyAccess> key : keys) {
      if (withFlags) {
        reply.array(2);
        reply.bulk(key.getKey());
        CommandDescription.words(key.getValue().flags(), reply);
      } else {
        reply.bulk(key.getKey());
      }
    }
  }
}
