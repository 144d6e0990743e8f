package dev.vesper.embedded;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.engine.check.Interceptor;
import dev.vesper.session.Session;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The latest commands that clients have sent. Any thread may read and clear it. */
final class CommandLog implements Interceptor {
  private static final int LONGEST_WORD = 64 << 10;

  /** The log is outside the memory budget, so it has to stay small. */
  private static final long MOST_BYTES = 8 << 20;

  private static final int BYTES_PER_WORD = 48;

  private final Deque<List<String>> commands = new ArrayDeque<>();
  private long bytes;

  /** A command that had to wait is intercepted again. */
  private final Map<Session, WeakReference<Bytes[]>> latest = new HashMap<>();

  @Override
  public Verdict intercept(Session session, @Nullable Command command, Bytes[] args) {
    WeakReference<Bytes[]> before = latest.put(session, new WeakReference<>(args));
    if (before == null || !before.refersTo(args)) {
      List<Bytes> words = command == null ? Arrays.asList(args) : command.redact(args);
      add(words.stream().map(CommandLog::text).toList());
    }
    return Verdict.HERE;
  }

  void forget(Session session) {
    latest.remove(session);
  }

  synchronized List<List<String>> commands() {
    return List.copyOf(commands);
  }

  synchronized void clear() {
    commands.clear();
    bytes = 0;
  }

  private synchronized void add(List<String> command) {
    commands.add(command);
    bytes += size(command);
    while (bytes > MOST_BYTES && commands.size() > 1) {
      bytes -= size(commands.remove());
    }
  }

  private static String text(Bytes word) {
    return word.slice(0, Math.min(word.length(), LONGEST_WORD)).toUtf8();
  }

  private static long size(List<String> command) {
    return command.stream().mapToLong(word -> BYTES_PER_WORD + word.length()).sum();
  }
}
