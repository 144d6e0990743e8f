package dev.vesper.admin.server;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_ASYNC_LOADING;

import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.spec.Tip;

/** Modules, which clients and tools ask about. Some are built in, and no other can be loaded. */
final class ModuleCommands {
  private static final String NO_MODULES = "Refuses, as the modules are built in.";

  private ModuleCommands() {}

  static void register(CommandTable table) {
    CommandTable.Family server = table.family("server");
    server.container("module", "Tells which modules are built in.");
    server
        .add("module|list", 2, ADMIN, NOSCRIPT)
        .tips(Tip.UNORDERED)
        .runs(call -> table.modules().list(call.reply()), "Lists the built-in modules.");
    server
        .add("module|load path [arg [arg ...]]", -3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(ModuleCommands::noModules, NO_MODULES);
    server
        .add("module|loadex path [arg [arg ...]]", -3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(ModuleCommands::noModules, NO_MODULES);
    server
        .add("module|unload name", 3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
        .runs(ModuleCommands::noModules, NO_MODULES);
  }

  private static void noModules(Call call) {
    throw error("Vesper cannot load Redis modules");
  }
}
