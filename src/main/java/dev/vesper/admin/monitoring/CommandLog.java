package dev.vesper.admin.monitoring;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Flag;
import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The latest commands that passed a threshold: of time, or of the size of request or reply. */
final class CommandLog {
  private static final int LONGEST_NAME = 1024;

  private record Line(
      long id, long second, long amount, List<Bytes> words, String address, String name) {}

  private final Config config;
  private final Setting<Long> length;
  private final Deque<Line> lines = new ArrayDeque<>();
  private long nextId;

  CommandLog(Config config, Setting<Long> length) {
    this.config = config;
    this.length = length;
  }

  void record(Call call, long amount) {
    if (call.command().has(Flag.SKIP_SLOWLOG)) {
      return;
    }
    Session session = call.session();
    String name = session.details().name();
    lines.addFirst(
        new Line(
            nextId++,
            call.now() / 1000,
            amount,
            abridge(call.command().redact(call.words())),
            session.peer().remote(),
            name.substring(0, Math.min(name.length(), LONGEST_NAME))));
    while (lines.size() > config.get(length)) {
      lines.removeLast();
    }
  }

  private List<Bytes> abridge(List<Bytes> words) {
    int mostWords = config.get(MonitoringSettings.SLOWLOG_ENTRY_MAX_ARGC);
    int longestWord = config.get(MonitoringSettings.SLOWLOG_ENTRY_MAX_STRING_LEN).intValue();
    int kept = words.size() > mostWords ? mostWords - 1 : words.size();
    List<Bytes> abridged = new ArrayList<>();
    for (Bytes word : words.subList(0, kept)) {
      int excess = word.length() - longestWord;
      abridged.add(
          excess <= 0
              ? word.copy()
              : word.slice(0, longestWord).concat(Bytes.of("... (" + excess + " more bytes)")));
    }
    if (kept < words.size()) {
      abridged.add(Bytes.of("... (" + (words.size() - kept) + " more arguments)"));
    }
    return abridged;
  }

  /** A count of -1 is all. */
  void get(Call call, long count) {
    List<Line> latest = lines.stream().limit(count < 0 ? lines.size() : count).toList();
    RespWriter reply = call.reply();
    reply.array(latest.size());
    for (Line line : latest) {
      reply.array(6);
      reply.integer(line.id());
      reply.integer(line.second());
      reply.integer(line.amount());
      reply.bulks(line.words());
      reply.bulk(line.address());
      reply.bulk(line.name());
    }
  }

  void length(Call call) {
    call.reply().integer(lines.size());
  }

  void reset(Call call) {
    lines.clear();
    call.reply().ok();
  }
}
