package dev.vesper.command;

import static dev.vesper.command.CommandException.clip;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Every command, declared once beside its handler. Dispatch, arity errors, COMMAND, the HELP
 * subcommands and the manual all derive from it.
 */
public final class CommandTable {
  private static final int LONGEST_ECHO = 128;

  private final NameIndex commands = new NameIndex(1024);
  private final Renames renames = new Renames(commands);
  private final Modules modules = new Modules();
  private int size;

  /** Commands of one group of the manual, which share these ACL categories. */
  public Family family(String group, Category... categories) {
    return new Family(group, categories);
  }

  public Modules modules() {
    return modules;
  }

  public Renames renames() {
    return renames;
  }

  /** The command or subcommand that the words ask for. */
  public @Nullable Command find(Bytes[] args) {
    Command command = commands.find(args[0]);
    if (command == null) {
      command = commands.find(renames.translate(args[0])); // Redis's logs hold the new names.
    }
    NameIndex subcommands = command == null || args.length == 1 ? null : command.subcommandIndex();
    return subcommands == null ? command : subcommands.find(args[1]);
  }

  /** By full name, such as {@code get} or {@code client|id}. */
  public @Nullable Command named(Bytes name) {
    int bar = name.indexOf('|', 0);
    if (bar < 0) {
      return commands.find(name);
    }
    Command container = commands.find(name.slice(0, bar));
    NameIndex subcommands = container == null ? null : container.subcommandIndex();
    return subcommands == null ? null : subcommands.find(name.slice(bar + 1, name.length()));
  }

  /** A command that is known to be declared. */
  public Command get(String name) {
    return Objects.requireNonNull(named(Bytes.of(name)), name);
  }

  /** Gives a declared command the meaning that it has in a cluster. */
  public void override(String name, Handler handler) {
    get(name).setHandler(handler);
  }

  /** In the order of their names, without subcommands. */
  public List<Command> all() {
    return commands.all();
  }

  public List<Command> allWithSubcommands() {
    List<Command> all = new ArrayList<>();
    for (Command command : all()) {
      all.add(command);
      all.addAll(command.subcommands());
    }
    return all;
  }

  /** The error for words that {@link #find} does not know. */
  public ErrorReply unknown(Bytes[] args) {
    if (commands.find(args[0]) != null) {
      String container = args[0].toString().toUpperCase(Locale.ROOT);
      return ErrorCode.ERR.reply(
          "unknown subcommand '" + clip(args[1]) + "'. Try " + container + " HELP.");
    }
    StringBuilder echo = new StringBuilder();
    for (int i = 1; i < args.length && echo.length() < LONGEST_ECHO; i++) {
      String word = clip(args[i], LONGEST_ECHO - echo.length());
      echo.append('\'').append(word).append("' ");
    }
    return ErrorCode.ERR.reply(
        "unknown command '" + clip(args[0]) + "', with args beginning with: " + echo);
  }

  int nextId() {
    return size++;
  }

  void put(Command command) {
    String name = command.name();
    int bar = name.indexOf('|');
    if (bar < 0) {
      commands.put(name, command);
    } else {
      Command container = commands.find(Bytes.of(name.substring(0, bar)));
      Objects.requireNonNull(container, name).addSubcommand(name.substring(bar + 1), command);
    }
  }

  private void help(Call call) {
    Command container = Objects.requireNonNull(commands.find(call.arg(0)));
    String name = container.name().toUpperCase(Locale.ROOT);
    RespWriter reply = call.reply();
    reply.array(1 + 2L * container.subcommands().size());
    reply.status(name + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
    for (Command subcommand : container.subcommands()) {
      String word = subcommand.name().substring(name.length() + 1).toUpperCase(Locale.ROOT);
      reply.status((word + " " + subcommand.syntax()).strip());
      reply.status("    " + subcommand.summary());
    }
  }

  /** Declares commands. */
  public final class Family {
    private final String group;
    private final Category[] categories;
    private @Nullable String module;

    private Family(String group, Category[] categories) {
      this.group = group;
      this.categories = categories;
    }

    /** Says that Redis has these commands in a module, by which clients look for them. */
    public Family inModule(String name, int version) {
      module = name;
      modules.add(name, version);
      return this;
    }

    /**
     * Begins a declaration.
     *
     * @param declaration the name in lower case and the arguments: {@code "client|setname name"}
     */
    public Command.Builder add(String declaration, int arity, Flag... flags) {
      return new Command.Builder(CommandTable.this, group, declaration, arity, flags)
          .module(module)
          .category(categories);
    }

    /** Declares a command that only has subcommands, and its HELP. */
    public void container(String name, String summary, Flag... flags) {
      new Command.Builder(CommandTable.this, group, name, -2, flags)
          .runs(
              call -> {
                throw CommandException.arity(call.command());
              },
              summary);
      help(name);
    }

    /** Declares the HELP subcommand of a command. */
    public void help(String name) {
      add(name + "|help", 2, Flag.LOADING, Flag.STALE)
          .runs(CommandTable.this::help, "Lists the subcommands.");
    }
  }
}
