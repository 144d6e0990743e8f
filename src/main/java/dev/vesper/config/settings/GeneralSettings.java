package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.IMMUTABLE;

import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** The process, its log, and what clients may do to it. */
public final class GeneralSettings {
  /** From the most talkative to silent. */
  public enum LogLevel {
    DEBUG,
    VERBOSE,
    NOTICE,
    WARNING,
    NOTHING
  }

  /** Who may use a dangerous feature. */
  public enum Access {
    NO,
    YES,
    LOCAL;

    public boolean allows(boolean localClient) {
      return this == YES || (this == LOCAL && localClient);
    }
  }

  public static final Setting<Integer> DATABASES =
      new Setting<>(
          "databases",
          Syntax.POSITIVE,
          "16",
          "How many databases SELECT can choose from.",
          IMMUTABLE);
  public static final Setting<Integer> HZ =
      new Setting<>(
          "hz",
          Syntax.NATURAL.then(hz -> Math.max(1, Math.min(hz, 500))),
          "10",
          "Background rounds a second, such as expiry. Brought within 1 to 500.");
  public static final Setting<LogLevel> LOGLEVEL =
      new Setting<>("loglevel", Syntax.choice(LogLevel.class), "notice", "How much is logged.");
  public static final Setting<String> LOGFILE =
      new Setting<>(
          "logfile",
          Syntax.PATH,
          "",
          "The log's file, relative to `dir`. Empty means standard output.",
          IMMUTABLE);
  public static final Setting<String> PIDFILE =
      new Setting<>(
          "pidfile",
          Syntax.PATH,
          "",
          "A file that holds the process id while the server runs, relative to `dir`.",
          IMMUTABLE);
  public static final Setting<Boolean> DAEMONIZE =
      new Setting<>(
          "daemonize",
          Syntax.BOOL,
          "no",
          "Whether `bin/vesper` returns, and leaves the server in the background.",
          IMMUTABLE);
  public static final Setting<String> SUPERVISED =
      new Setting<>(
          "supervised",
          Syntax.oneOf("upstart", "systemd", "auto", "no"),
          "no",
          "With `systemd` or `auto`, the server tells systemd when it is ready and when it stops.",
          IMMUTABLE);
  public static final Setting<Access> ENABLE_DEBUG_COMMAND =
      new Setting<>(
          "enable-debug-command",
          Syntax.choice(Access.class),
          "no",
          "Who may run DEBUG.",
          IMMUTABLE);
  public static final Setting<Access> ENABLE_PROTECTED_CONFIGS =
      new Setting<>(
          "enable-protected-configs",
          Syntax.choice(Access.class),
          "no",
          "Who may change protected settings with CONFIG SET.",
          IMMUTABLE);
  public static final Setting<KeyspaceEvents> NOTIFY_KEYSPACE_EVENTS =
      new Setting<>(
          "notify-keyspace-events",
          KeyspaceEvents.SYNTAX,
          "",
          "Which changes to keys are published, as letters of `Ag$lshzxeKEtmdnocaSTIV`.");

  public static final Setting<String> REPORTED_REDIS_VERSION =
      new Setting<>(
          "reported-redis-version",
          Syntax.TEXT.require(
              text -> text.matches("(\\d{1,3}\\.\\d{1,3}\\.\\d{1,3})?"),
              "argument must be a version such as 7.4.1"),
          "",
          "The version of Redis that `INFO` and `HELLO` give, for clients that expect every module of Redis 8. Empty means 8.8.0.");

  static final List<Setting<?>> ALL =
      List.of(
          DATABASES,
          HZ,
          LOGLEVEL,
          LOGFILE,
          PIDFILE,
          DAEMONIZE,
          SUPERVISED,
          ENABLE_DEBUG_COMMAND,
          ENABLE_PROTECTED_CONFIGS,
          NOTIFY_KEYSPACE_EVENTS,
          REPORTED_REDIS_VERSION);

  private GeneralSettings() {}
}
