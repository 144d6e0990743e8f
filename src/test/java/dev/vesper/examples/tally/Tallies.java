package dev.vesper.examples.tally;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.Info;
import dev.vesper.command.args.Arguments;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import dev.vesper.keyspace.KeyEvent;
import java.util.List;

/** The manual's example of an extension. */
final class Tallies implements Extension {
  private static final Setting<Long> MAX =
      new Setting<>("tally-max", Syntax.COUNT, "1000", "The highest count.");
  private static final KeyEvent ADDED = KeyEvent.of(Tally.TYPE, "tally.add");

  @Override
  public List<DataType<?>> types() {
    return List.of(new TallyType());
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(MAX);
  }

  @Override
  public void register(Host host) {
    declare(host.commands().family("tally"));
    host.info()
        .add(
            new Info.Section("Tally", true),
            fields -> fields.add("tally_max", host.config().get(MAX)));
  }

  private static void declare(CommandTable.Family family) {
    family
        .add("tally.add key amount", 3, WRITE, DENYOOM, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(Tallies::add, "Adds to a tally, and returns its count.");
  }

  private static void add(Call call) {
    long amount = Arguments.count(call.arg(2));
    Tally tally = call.db().write(call.key(), Tally.class, () -> new Tally(0)); // or WRONGTYPE
    if (amount > call.config().get(MAX) - tally.count && !call.session().isInternal()) {
      throw CommandException.error("the tally would pass tally-max");
    }
    tally.count += amount;
    call.db().changed(call.key(), tally, ADDED);
    call.reply().integer(tally.count);
  }
}
