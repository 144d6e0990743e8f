package dev.vesper.embedded;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Loop;
import dev.vesper.engine.Dispatcher;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.Interceptor;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.resp.wire.ErrorReply;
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

  private final Loop loop;
  private final CommandTable commands;
  private final Dispatcher dispatcher;
  private final Scheduler scheduler;
  private final Map<String, Rule<String>> errors = new HashMap<>();
  private final Map<String, Rule<Long>> delays = new HashMap<>();
  private final Map<Session, Delay> delayed = new HashMap<>();

  FaultRules(Loop loop, CommandTable commands, Dispatcher dispatcher, Scheduler scheduler) {
    this.loop = loop;
    this.commands = commands;
    this.dispatcher = dispatcher;
    this.scheduler = scheduler;
  }

  void forget(Session session) {
    delayed.remove(session);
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
    if (commands.allWithSubcommands().stream().noneMatch(each -> each.name().equals(name))) {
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
    dispatcher.refuse(session, command, ErrorReply.parse(error));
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
      loop.after(millis, () -> release(session, delay));
    }
    return millis != null;
  }

  private void release(Session session, Delay delay) {
    if (!delay.over && !session.isEnded()) {
      delay.over = true;
      scheduler.wake(session);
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
