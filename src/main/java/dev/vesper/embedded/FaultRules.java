package dev.vesper.embedded;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.engine.Interceptor;
import dev.vesper.engine.Interceptor.Verdict;
import dev.vesper.engine.Server;
import dev.vesper.session.Session;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes clients' commands fail or wait. A command that is both delayed and failed waits first. */
final class FaultRules implements Interceptor {
  private static final class Rule<T> {
    final T effect;
    long left;

    Rule(T effect, long times) {
      this.effect = effect;
      this.left = times;
    }
  }

  /** A command that has been delayed, and must not be again. */
  private static final class Delay {
    final Bytes[] command;
    boolean over;

    Delay(Bytes[] command) {
      this.command = command;
    }
  }

  private final Server server;
  private final Map<String, Rule<String>> errors = new HashMap<>();
  private final Map<String, Rule<Long>> delays = new HashMap<>();
  private final Map<Session, Delay> delayed = new HashMap<>();

  FaultRules(Server server) {
    this.server = server;
    server.scheduler().addInterceptor(this);
    server.onSessionReset(delayed::remove);
  }

  void fail(String command, String error, long times) {
    errors.put(nameOf(command), new Rule<>(error, times));
  }

  void delay(String command, long millis, long times) {
    delays.put(nameOf(command), new Rule<>(millis, times));
  }

  /** Commands that are waiting go on at once. */
  void clear() {
    errors.clear();
    delays.clear();
    Map.copyOf(delayed).forEach(this::release);
  }

  private String nameOf(String given) {
    String name = given.strip().toLowerCase(Locale.ROOT).replaceAll("\\s+", "|");
    if (server.commands().allWithSubcommands().stream()
        .noneMatch(each -> each.name().equals(name))) {
      throw new IllegalArgumentException("There is no command '" + given + "'");
    }
    return name;
  }

  @Override
  public Verdict intercept(Session session, @Nullable Command command, Bytes[] args) {
    if (command == null) {
      return Verdict.HERE;
    } else if (mustWait(session, command, args)) {
      return Verdict.WAIT;
    }
    String error = use(errors, command);
    if (error == null) {
      return Verdict.HERE;
    }
    server.dispatcher().refuse(session, command, error);
    return Verdict.TAKEN;
  }

  private boolean mustWait(Session session, Command command, Bytes[] words) {
    Delay known = delayed.get(session);
    if (known != null && known.command == words) {
      return !known.over;
    }
    Long millis = use(delays, command);
    if (millis != null) {
      Delay delay = new Delay(words);
      delayed.put(session, delay);
      server.loop().after(millis, () -> release(session, delay));
    }
    return millis != null;
  }

  private void release(Session session, Delay delay) {
    if (!delay.over && !session.isEnded()) {
      delay.over = true;
      server.scheduler().wake(session);
    }
  }

  /** A rule for a command also covers its subcommands. */
  private static <T> @Nullable T use(Map<String, Rule<T>> rules, Command command) {
    for (String name : List.of(command.name(), command.name().replaceFirst("\\|.*", ""))) {
      Rule<T> rule = rules.get(name);
      if (rule != null && rule.left > 0) {
        rule.left--;
        return rule.effect;
      }
    }
    return null;
  }
}
