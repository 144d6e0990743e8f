package dev.vesper.admin.monitoring;

import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The latest commands that took long. */
final class SlowLog {
  private static final int MOST_WORDS = 32;
  private static final int LONGEST_WORD = 128;
  private static final int LONGEST_NAME = 1024;
  private static final int DEFAULT_COUNT = 10;

  private record Line(
      long id, long second, long micros, List<Bytes> words, String address, String name) {}

  private final Config config;
  private final Deque<Line> lines = new ArrayDeque<>();
  private long nextId;

  SlowLog(Config config) {
    this.config = config;
  }

  void register(CommandTable.Family family) {
    family.container("slowlog", "Shows the commands that took long.");
    family
        .add("slowlog|get [count]", -2, ADMIN, LOADING, STALE)
        .tips(Tip.TO_ALL_NODES, Tip.NONDETERMINISTIC)
        .runs(this::get, "Returns the latest: 10, so many, or all for -1.");
    family
        .add("slowlog|len", 2, ADMIN, LOADING, STALE)
        .tips(Tip.TO_ALL_NODES, Tip.AGG_SUM, Tip.NONDETERMINISTIC)
        .runs(call -> call.reply().integer(lines.size()), "Counts them.");
    family
        .add("slowlog|reset", 2, ADMIN, LOADING, STALE)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::reset, "Forgets them.");
  }

  long thresholdNanos() {
    long micros = config.get(MonitoringSettings.SLOWLOG_LOG_SLOWER_THAN);
    return micros < 0 ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.toNanos(micros);
  }

  void record(Call call, long nanos) {
    if (nanos < thresholdNanos() || call.command().has(Flag.SKIP_SLOWLOG)) {
      return;
    }
    Session session = call.session();
    String name = session.details().name();
    lines.addFirst(
        new Line(
            nextId++,
            call.now() / 1000,
            nanos / 1000,
            abridge(call.command().redact(call.words())),
            session.peer().remote(),
            name.substring(0, Math.min(name.length(), LONGEST_NAME))));
    while (lines.size() > config.get(MonitoringSettings.SLOWLOG_MAX_LEN)) {
      lines.removeLast();
    }
  }

  private static List<Bytes> abridge(List<Bytes> words) {
    int kept = words.size() > MOST_WORDS ? MOST_WORDS - 1 : words.size();
    List<Bytes> abridged = new ArrayList<>();
    for (Bytes word : words.subList(0, kept)) {
      int excess = word.length() - LONGEST_WORD;
      abridged.add(
          excess <= 0
              ? word.copy()
              : word.slice(0, LONGEST_WORD).concat(Bytes.of("... (" + excess + " more bytes)")));
    }
    if (kept < words.size()) {
      abridged.add(Bytes.of("... (" + (words.size() - kept) + " more arguments)"));
    }
    return abridged;
  }

  private void get(Call call) {
    if (call.size() > 3) {
      throw CommandException.subcommandSyntax(call);
    }
    long count =
        call.size() == 2
            ? DEFAULT_COUNT
            : Arguments.integer(
                call.arg(2), -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
    List<Line> latest = lines.stream().limit(count < 0 ? lines.size() : count).toList();
    RespWriter reply = call.reply();
    reply.array(latest.size());
    for (Line line : latest) {
      reply.array(6);
      reply.integer(line.id());
      reply.integer(line.second());
      reply.integer(line.micros());
      reply.bulks(line.words());
      reply.bulk(line.address());
      reply.bulk(line.name());
    }
  }

  private void reset(Call call) {
    lines.clear();
    call.reply().ok();
  }
}
