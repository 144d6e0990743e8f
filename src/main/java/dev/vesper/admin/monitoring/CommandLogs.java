package dev.vesper.admin.monitoring;

import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.stats.Traffic;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** SLOWLOG, and COMMANDLOG, which also shows the commands with a large request or reply. */
final class CommandLogs {
  private static final String TYPE = " <SLOW | LARGE-REQUEST | LARGE-REPLY>";
  private static final int DEFAULT_COUNT = 10;

  private final Config config;
  private final CommandLog slow;
  private final CommandLog requests;
  private final CommandLog replies;
  private long largeRequest;
  private long largeReply;

  CommandLogs(Config config) {
    this.config = config;
    slow = new CommandLog(config, MonitoringSettings.SLOWLOG_MAX_LEN);
    requests = new CommandLog(config, MonitoringSettings.COMMANDLOG_LARGE_REQUEST_MAX_LEN);
    replies = new CommandLog(config, MonitoringSettings.COMMANDLOG_LARGE_REPLY_MAX_LEN);
    configure();
    config.onChange(MonitoringSettings.COMMANDLOG_REQUEST_LARGER_THAN, this::configure);
    config.onChange(MonitoringSettings.COMMANDLOG_REPLY_LARGER_THAN, this::configure);
  }

  private void configure() {
    // -1, which is off, becomes the largest number.
    largeRequest = config.get(MonitoringSettings.COMMANDLOG_REQUEST_LARGER_THAN) & Long.MAX_VALUE;
    largeReply = config.get(MonitoringSettings.COMMANDLOG_REPLY_LARGER_THAN) & Long.MAX_VALUE;
  }

  void register(CommandTable.Family family) {
    family.container("slowlog", "Shows the commands that took long.");
    declare(family, "slowlog|get [count]", -2, Tip.NONDETERMINISTIC)
        .runs(this::getSlow, "Returns the latest: 10, so many, or all for -1.");
    declare(family, "slowlog|len", 2, Tip.AGG_SUM, Tip.NONDETERMINISTIC)
        .runs(slow::length, "Counts them.");
    declare(family, "slowlog|reset", 2, Tip.ALL_SUCCEEDED).runs(slow::reset, "Forgets them.");
    family.container(
        "commandlog", "Shows the commands that took long, or had a large request or reply.");
    declare(family, "commandlog|get count" + TYPE, 4, Tip.NONDETERMINISTIC)
        .runs(this::get, "Returns the latest: so many, or all for -1.");
    declare(family, "commandlog|len" + TYPE, 3, Tip.AGG_SUM, Tip.NONDETERMINISTIC)
        .runs(call -> named(call.arg(2)).length(call), "Counts them.");
    declare(family, "commandlog|reset" + TYPE, 3, Tip.ALL_SUCCEEDED)
        .runs(call -> named(call.arg(2)).reset(call), "Forgets them.");
  }

  private static Command.Builder declare(
      CommandTable.Family family, String declaration, int arity, Tip... tips) {
    return family
        .add(declaration, arity, ADMIN, LOADING, STALE)
        .tips(Stream.concat(Stream.of(Tip.TO_ALL_NODES), Stream.of(tips)).toArray(Tip[]::new));
  }

  long thresholdNanos() {
    long micros = config.get(MonitoringSettings.SLOWLOG_LOG_SLOWER_THAN);
    return micros < 0 ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.toNanos(micros);
  }

  void recordTime(Call call, long nanos) {
    if (nanos >= thresholdNanos()) {
      slow.record(call, nanos / 1000);
    }
  }

  void recordSizes(Call call) {
    if (Traffic.mayExceed(call, largeRequest) && Traffic.request(call) >= largeRequest) {
      requests.record(call, Traffic.request(call));
    }
    long reply = Traffic.reply(call);
    if (reply >= largeReply) {
      replies.record(call, reply);
    }
  }

  private CommandLog named(Bytes type) {
    if (!type.is("slow") && !type.is("large-request") && !type.is("large-reply")) {
      throw CommandException.error(
          "type should be one of the following: slow, large-request, large-reply");
    }
    return type.is("slow") ? slow : type.is("large-request") ? requests : replies;
  }

  private void getSlow(Call call) {
    if (call.size() > 3) {
      throw CommandException.subcommandSyntax(call);
    }
    slow.get(call, call.size() == 2 ? DEFAULT_COUNT : count(call));
  }

  private void get(Call call) {
    long count = count(call);
    named(call.arg(3)).get(call, count);
  }

  private static long count(Call call) {
    return Arguments.integer(
        call.arg(2), -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
  }
}
