package dev.vesper.admin.monitoring;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.NOSCRIPT;

import dev.vesper.admin.server.ProcessUsage;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.HashSlot;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.command.spec.Tip;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CallListeners;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.stats.Traffic;
import dev.vesper.resp.wire.RespWriter;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** HOTKEYS: which keys take the most time and traffic. It listens only while it is started. */
final class HotKeys implements CallListener {
  /** The time and the bytes of some commands. */
  private static final class Load {
    long nanos;
    long bytes;

    void add(long moreNanos, long moreBytes) {
      nanos += moreNanos;
      bytes += moreBytes;
    }
  }

  private static final class Survey {
    final HotKeyOptions options;
    final long startedAt;
    final ProcessUsage.CpuTime cpuAtStart = ProcessUsage.cpuTime();
    final HeavyKeys byCpu = new HeavyKeys();
    final HeavyKeys byNet = new HeavyKeys();
    final Load all = new Load();
    final Load selected = new Load();
    final Load sampled = new Load();
    long endedAt;
    ProcessUsage.@Nullable CpuTime cpuAtEnd;

    Survey(HotKeyOptions options, long startedAt) {
      this.options = options;
      this.startedAt = startedAt;
    }
  }

  private final CallListeners listeners;
  private final ServerClock time;
  private @Nullable Survey survey;

  HotKeys(CallListeners listeners, ServerClock time, Info info) {
    this.listeners = listeners;
    this.time = time;
    info.add(
        new Info.Section("Hotkeys", false),
        fields -> fields.add("hotkeys-tracking-active", running() != null));
  }

  void register(CommandTable.Family family) {
    family.container("hotkeys", "Finds the keys that take the most time and traffic.");
    family
        .add(
            "hotkeys|start METRICS count [CPU] [NET] [COUNT k] [DURATION seconds] [SAMPLE ratio] [SLOTS count slot [slot ...]]",
            -2,
            ADMIN,
            NOSCRIPT)
        .tips(Tip.TO_SPECIAL)
        .runs(this::start, "Begins to count.");
    family
        .add("hotkeys|stop", 2, ADMIN, NOSCRIPT)
        .tips(Tip.TO_SPECIAL)
        .runs(this::stop, "Ends the counting, and keeps the result.");
    family
        .add("hotkeys|get", 2, ADMIN, NOSCRIPT)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_SPECIAL, Tip.AGG_SPECIAL)
        .runs(this::get, "Returns the result so far.");
    family
        .add("hotkeys|reset", 2, ADMIN, NOSCRIPT)
        .tips(Tip.TO_SPECIAL)
        .runs(this::reset, "Forgets the result.");
  }

  /** Null if none is under way. It ends one whose time is up. */
  private @Nullable Survey running() {
    Survey current = survey;
    if (current == null || current.cpuAtEnd != null) {
      return null;
    }
    long due = current.startedAt + current.options.seconds() * 1000;
    if (current.options.seconds() > 0 && time.now() >= due) {
      end(current, due);
      return null;
    }
    return current;
  }

  private void end(Survey current, long at) {
    current.endedAt = at;
    current.cpuAtEnd = ProcessUsage.cpuTime();
    listeners.remove(this);
  }

  private void start(Call call) {
    if (running() != null) {
      throw error("hotkey tracking session already in progress");
    }
    survey = new Survey(HotKeyOptions.parse(call), call.now());
    listeners.add(this);
    call.reply().ok();
  }

  private void stop(Call call) {
    Survey current = running();
    if (current == null) {
      call.reply().nullBulk();
    } else {
      end(current, call.now());
      call.reply().ok();
    }
  }

  private void reset(Call call) {
    if (running() != null) {
      throw error("hotkey tracking session in progress, stop tracking first");
    }
    survey = null;
    call.reply().ok();
  }

  /** A script counts as one command on its keys, and a transaction as its commands. */
  @Override
  public void finished(Call call, long nanos) {
    Survey current = running();
    if (current == null || !Traffic.isCounted(call)) {
      return;
    }
    long bytes = Traffic.request(call) + Traffic.reply(call);
    current.all.add(nanos, bytes);
    List<Bytes> keys = call.keys();
    BitSet slots = current.options.slots();
    if (keys.isEmpty() || !(slots.isEmpty() || slots.get(HashSlot.of(keys.get(0))))) {
      return;
    }
    current.selected.add(nanos, bytes);
    if (call.random().nextInt(current.options.sampleRatio()) == 0) {
      current.sampled.add(nanos, bytes);
      for (Bytes key : keys) {
        current.byCpu.add(key, nanos / keys.size());
        current.byNet.add(key, bytes / keys.size());
      }
    }
  }

  private void get(Call call) {
    boolean active = running() != null;
    Survey shown = survey;
    RespWriter reply = call.reply();
    if (shown == null) {
      reply.nullBulk();
      return;
    }
    HotKeyOptions options = shown.options;
    Map<String, Long> figures = figures(shown, active ? call.now() : shown.endedAt);
    reply.array(1);
    reply.map(3L + figures.size() + (options.byCpu() ? 1 : 0) + (options.byNet() ? 1 : 0));
    reply.field("tracking-active").flag(active);
    reply.field("sample-ratio").integer(options.sampleRatio());
    replyWithRanges(reply.field("selected-slots"), options.slots());
    figures.forEach((name, figure) -> reply.field(name).integer(figure));
    if (options.byCpu()) {
      shown.byCpu.reply(reply.field("by-cpu-time-us"), options.count(), 1000);
    }
    if (options.byNet()) {
      shown.byNet.reply(reply.field("by-net-bytes"), options.count(), 1);
    }
  }

  private static Map<String, Long> figures(Survey shown, long until) {
    boolean selects = !shown.options.slots().isEmpty();
    Map<String, Load> loads = new LinkedHashMap<>();
    if (selects && shown.options.sampleRatio() > 1) {
      loads.put("sampled-commands-selected-slots", shown.sampled);
    }
    if (selects) {
      loads.put("all-commands-selected-slots", shown.selected);
    }
    loads.put("all-commands-all-slots", shown.all);
    Map<String, Long> figures = new LinkedHashMap<>();
    loads.forEach((name, load) -> figures.put(name + "-us", load.nanos / 1000));
    loads.forEach((name, load) -> figures.put("net-bytes-" + name, load.bytes));
    figures.put("collection-start-time-unix-ms", shown.startedAt);
    figures.put("collection-duration-ms", until - shown.startedAt);
    if (shown.options.byCpu()) {
      ProcessUsage.CpuTime cpu =
          Objects.requireNonNullElseGet(shown.cpuAtEnd, ProcessUsage::cpuTime);
      figures.put("total-cpu-time-user-ms", cpu.user() - shown.cpuAtStart.user());
      figures.put("total-cpu-time-sys-ms", cpu.system() - shown.cpuAtStart.system());
    }
    if (shown.options.byNet()) {
      figures.put("total-net-bytes", shown.sampled.bytes);
    }
    return figures;
  }

  /** Each is its first and last slot, or one slot alone. */
  private static void replyWithRanges(RespWriter reply, BitSet chosen) {
    BitSet slots = (BitSet) chosen.clone();
    slots.set(0, chosen.isEmpty() ? HashSlot.COUNT : 0);
    int[] starts = slots.stream().filter(slot -> slot == 0 || !slots.get(slot - 1)).toArray();
    reply.array(starts.length);
    for (int first : starts) {
      int last = slots.nextClearBit(first) - 1;
      reply.array(first == last ? 1 : 2);
      IntStream.of(first, last).distinct().forEach(reply::integer);
    }
  }
}
