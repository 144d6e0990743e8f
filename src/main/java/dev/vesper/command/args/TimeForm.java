package dev.vesper.command.args;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.type.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four ways in which commands give and report an expiry time. */
public enum TimeForm {
  SECONDS("ex", 1000, true),
  MILLIS("px", 1, true),
  UNIX_SECONDS("exat", 1000, false),
  UNIX_MILLIS("pxat", 1, false);

  /** The largest number means "never" inside, so as a time it is stored as the one below. */
  private static final long LATEST = Value.NEVER - 1;

  private static final List<TimeForm> ALL = List.of(values());

  private final String keyword;
  private final long unit;
  private final boolean relative;

  TimeForm(String keyword, long unit, boolean relative) {
    this.keyword = keyword;
    this.unit = unit;
    this.relative = relative;
  }

  /** Passes {@code EX}, {@code PX}, {@code EXAT} or {@code PXAT}, if a word follows it. */
  public static @Nullable TimeForm take(Options options) {
    for (TimeForm form : ALL) {
      if (options.take(form.keyword, 1)) {
        return form;
      }
    }
    return null;
  }

  public static CommandException invalid(Call call) {
    return CommandException.error("invalid expire time in '" + call.command().name() + "' command");
  }

  /** The time in Unix milliseconds, or an error if that overflows. */
  public long toUnixMillis(long amount, Call call) {
    try {
      long millis = Math.addExact(Math.multiplyExact(amount, unit), relative ? call.now() : 0);
      return Math.min(millis, LATEST);
    } catch (ArithmeticException e) {
      throw invalid(call);
    }
  }

  /** A time in this form, to the nearest unit. */
  public long fromUnixMillis(long expireAt, long now) {
    long exact = expireAt == LATEST ? Long.MAX_VALUE : expireAt;
    long millis = Math.max(0, relative ? exact - now : exact);
    return millis / unit + (millis % unit * 2 >= unit ? 1 : 0);
  }
}
