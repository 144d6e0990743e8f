package dev.vesper.admin.server;

import dev.vesper.command.Info;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What Linux says this process uses. Its files come from the kernel's memory, not from a disk. */
public final class ProcessUsage {
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*(\\d+) kB");
  private static final Pattern SYSTEM = Pattern.compile("MemTotal:\\s*(\\d+) kB");

  /** The 14th and 15th fields, which come after the program's name in brackets. */
  private static final Pattern TICKS = Pattern.compile("(?s).*\\)(?: \\S+){11} (\\d+) (\\d+)");

  private static final double TICKS_PER_SECOND = 100;

  private ProcessUsage() {}

  static OptionalLong residentBytes() {
    return kilobytes(RESIDENT.matcher(read("self/status")));
  }

  static OptionalLong systemBytes() {
    return kilobytes(SYSTEM.matcher(read("meminfo")));
  }

  private static OptionalLong kilobytes(Matcher found) {
    return found.find()
        ? OptionalLong.of(Long.parseLong(found.group(1)) * 1024)
        : OptionalLong.empty();
  }

  /** Milliseconds on a processor. */
  public record CpuTime(long user, long system) {}

  /** Zero outside Linux. */
  public static CpuTime cpuTime() {
    Matcher found = TICKS.matcher(read("self/stat"));
    return found.lookingAt()
        ? new CpuTime(millis(found.group(1)), millis(found.group(2)))
        : new CpuTime(0, 0);
  }

  private static long millis(String ticks) {
    return Math.round(1000 * seconds(ticks).value());
  }

  static void addProcessorTime(Info.Fields fields) {
    Matcher found = TICKS.matcher(read("self/stat"));
    if (found.lookingAt()) {
      fields
          .add("used_cpu_sys", seconds(found.group(2)))
          .add("used_cpu_user", seconds(found.group(1)));
    }
  }

  private static Info.Decimal seconds(String ticks) {
    return new Info.Decimal(Long.parseLong(ticks) / TICKS_PER_SECOND, 6);
  }

  private static String read(String file) {
    try {
      return Files.readString(Path.of("/proc", file), StandardCharsets.ISO_8859_1);
    } catch (IOException notLinux) {
      return "";
    }
  }
}
