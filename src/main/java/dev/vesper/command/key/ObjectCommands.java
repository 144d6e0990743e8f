package dev.vesper.command.key;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;

import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Handler;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.type.Value;
import java.util.function.BiConsumer;

/** OBJECT: how a key is stored. */
final class ObjectCommands {
  private static final String SWITCHING =
      " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.";

  private ObjectCommands() {}

  static void register(CommandTable.Family family) {
    family.container("object", "Tells how a key is stored.");
    add(
        family,
        "encoding",
        "Returns the name of a value's form in memory.",
        (call, value) -> call.reply().bulk(value.encoding()));
    add(
        family,
        "idletime",
        "Returns the seconds since a key was last used.",
        ObjectCommands::idleTime);
    add(
        family,
        "refcount",
        "Returns 1 for any key, since keys share no values.",
        (call, value) -> call.reply().integer(1));
    add(
        family,
        "freq",
        "Returns how often a key is used, under an LFU policy.",
        ObjectCommands::frequency);
  }

  private static void add(
      CommandTable.Family family, String name, String summary, BiConsumer<Call, Value> answer) {
    Handler handler =
        call -> {
          Value value = call.db().inspect(call.arg(2));
          if (value == null) {
            call.reply().nullBulk();
          } else {
            answer.accept(call, value);
          }
        };
    family
        .add("object|" + name + " key", 3, READONLY)
        .key(2, INSPECTS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(handler, summary);
  }

  private static void idleTime(Call call, Value value) {
    if (call.config().get(MemorySettings.MAXMEMORY_POLICY).countsUses()) {
      throw error("An LFU maxmemory policy is selected, idle time not tracked." + SWITCHING);
    }
    call.reply().integer(call.db().idleSeconds(call.arg(2)));
  }

  private static void frequency(Call call, Value value) {
    if (!call.config().get(MemorySettings.MAXMEMORY_POLICY).countsUses()) {
      throw error(
          "An LFU maxmemory policy is not selected, access frequency not tracked." + SWITCHING);
    }
    call.reply().integer(call.db().frequency(call.arg(2)));
  }
}
