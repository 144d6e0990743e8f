package dev.vesper.admin.monitoring;

import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Budget;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Sessions;
import java.lang.management.ManagementFactory;
import java.util.Locale;

/** MEMORY: where the memory goes. */
final class MemoryCommands {
  private static final int MB = 1 << 20;

  private final Keyspace keyspace;
  private final Sessions sessions;
  private final Budget budget;

  MemoryCommands(Keyspace keyspace, Sessions sessions, Budget budget) {
    this.keyspace = keyspace;
    this.sessions = sessions;
    this.budget = budget;
  }

  void register(CommandTable.Family family) {
    family.container("memory", "Shows where the memory goes.");
    family
        .add("memory|usage key [SAMPLES count]", -3, READONLY)
        .key(2, INSPECTS)
        .runs(
            MemoryCommands::usage,
            "Returns the bytes that a key takes. The count is exact, so it needs no samples.");
    family
        .add("memory|stats", 2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_SHARDS, Tip.AGG_SPECIAL)
        .runs(this::stats, "Returns figures on the use of memory.");
    family
        .add("memory|doctor", 2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_SHARDS, Tip.AGG_SPECIAL)
        .runs(this::doctor, "Describes the use of memory in words.");
    family
        .add("memory|malloc-stats", 2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_SHARDS, Tip.AGG_SPECIAL)
        .runs(MemoryCommands::pools, "Describes the JVM's memory pools.");
    family
        .add("memory|purge", 2)
        .tips(Tip.TO_ALL_SHARDS, Tip.ALL_SUCCEEDED)
        .runs(MemoryCommands::purge, "Has the JVM collect its garbage and give memory back.");
  }

  private static void usage(Call call) {
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (!options.take("samples", 1) || options.nextInteger() < 0) {
        throw CommandException.syntax();
      }
    }
    if (call.db().contains(call.arg(2))) {
      call.reply().integer(call.db().memoryUsage(call.arg(2)));
    } else {
      call.reply().nullBulk();
    }
  }

  private void stats(Call call) {

    long used = keyspace.memoryUsage();
    long keys = keyspace.size();
    long clients = sessions.memoryUsage();
    RespWriter reply = call.reply();
    reply.map(10);
    reply.field("peak.allocated").integer(keyspace.peakMemoryUsage());
    reply.field("total.allocated").integer(used);
    reply.field("clients.normal").integer(clients);
    reply.field("overhead.total").integer(keyspace.tableMemory());
    reply.field("keys.count").integer(keys);
    reply.field("keys.bytes-per-key").integer(keys == 0 ? 0 : used / keys);
    reply.field("dataset.bytes").integer(used - keyspace.tableMemory());
    reply.field("dataset.percentage").decimal(100.0 * (used - keyspace.tableMemory()) / used);
    reply.field("peak.percentage").decimal(100.0 * used / keyspace.peakMemoryUsage());
    reply.field("allocator-fragmentation.bytes").integer(keyspace.spareMemory());
  }

  private void doctor(Call call) {

    String text =
        String.format(
            Locale.ROOT,
            "The data takes %d MB, and took %d MB at its peak. %d MB of its pages are free, and are reused or compacted."
                + " Clients' waiting commands and replies take %d MB. The JVM's heap may grow to %d MB.\n",
            keyspace.memoryUsage() / MB,
            keyspace.peakMemoryUsage() / MB,
            keyspace.spareMemory() / MB,
            sessions.memoryUsage() / MB,
            budget.heap() / MB);
    call.reply().verbatim("txt", Bytes.of(text));
  }

  private static void pools(Call call) {
    StringBuilder text = new StringBuilder();
    ManagementFactory.getMemoryPoolMXBeans()
        .forEach(pool -> text.append(pool.getName() + ": " + pool.getUsage() + "\n"));
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  private static void purge(Call call) {
    System.gc();
    call.reply().ok();
  }
}
