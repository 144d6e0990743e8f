package dev.vesper.admin.monitoring;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.HashSlot;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.config.settings.ClusterSettings;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;

/**
 * The arguments of HOTKEYS START.
 *
 * @param seconds 0 for no end
 * @param slots empty for all
 */
record HotKeyOptions(
    boolean byCpu, boolean byNet, int count, long seconds, int sampleRatio, BitSet slots) {
  private static final int DEFAULT_COUNT = 10;

  static HotKeyOptions parse(Call call) {
    Options options = Options.of(call, 2);
    if (!options.take("metrics", 1)) {
      throw error("METRICS parameter is required");
    }
    long metrics = Arguments.integer(options.next(), 1, 2, "METRICS count must be > 0 and <= 2");
    if (metrics > options.remaining()) {
      throw error("METRICS count does not match number of metric types provided");
    }
    List<Bytes> names = options.next((int) metrics);
    boolean byCpu = isNamed("cpu", names);
    boolean byNet = isNamed("net", names);
    if (!byCpu && !byNet) {
      throw error("METRICS no valid metrics passed. Supported: CPU|NET");
    }
    long count = DEFAULT_COUNT;
    long seconds = 0;
    long ratio = 1;
    BitSet slots = new BitSet();
    while (options.hasNext()) {
      if (options.take("count", 1)) {
        count = Arguments.integer(options.next(), 1, 64, "COUNT must be between 1 and 64");
      } else if (options.take("duration", 1)) {
        seconds =
            Arguments.integer(
                options.next(), 1, 1_000_000, "DURATION must be between 1 and 1000000");
      } else if (options.take("sample", 1)) {
        ratio =
            Arguments.integer(
                options.next(), 1, Integer.MAX_VALUE, "SAMPLE ratio must be positive");
      } else if (options.take("slots", 1)) {
        takeSlots(call, options, slots);
      } else {
        throw CommandException.syntax();
      }
    }
    return new HotKeyOptions(byCpu, byNet, (int) count, seconds, (int) ratio, slots);
  }

  private static boolean isNamed(String metric, List<Bytes> names) {
    long times = names.stream().filter(name -> name.is(metric)).count();
    if (times > 1) {
      throw error("METRICS " + metric.toUpperCase(Locale.ROOT) + " defined more than once!");
    }
    return times == 1;
  }

  private static void takeSlots(Call call, Options options, BitSet slots) {
    if (!call.config().get(ClusterSettings.ENABLED)) {
      throw error("SLOTS parameter cannot be used in non-cluster mode");
    } else if (!slots.isEmpty()) {
      throw error("SLOTS parameter already specified");
    }
    long count =
        Arguments.integer(
            options.next(),
            1,
            HashSlot.COUNT,
            "SLOTS count must be between 1 and " + HashSlot.COUNT);
    if (count > options.remaining()) {
      throw error("not enough slot numbers provided");
    }
    for (Bytes word : options.next((int) count)) {
      int slot =
          (int) Arguments.integer(word, 0, HashSlot.COUNT - 1, "Invalid or out of range slot");
      if (slots.get(slot)) {
        throw error("duplicate slot number");
      }
      slots.set(slot);
    }
  }
}
