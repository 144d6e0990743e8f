package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FILE_ONLY;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;
import static dev.vesper.config.Setting.Trait.REAPPLIED;
import static dev.vesper.config.Setting.Trait.SENSITIVE;

import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** Who may connect, and what they may do. */
public final class AccessSettings {
  public static final Setting<String> REQUIREPASS =
      new Setting<>(
          "requirepass",
          Syntax.TEXT,
          "",
          "The default user's password. Empty means none.",
          SENSITIVE,
          REAPPLIED);
  public static final Setting<String> USER =
      new Setting<>(
          "user",
          Syntax.PHRASE,
          "",
          "A user's name and rules, as for `ACL SETUSER`. Give it once for each user.",
          FILE_ONLY,
          IMMUTABLE,
          SENSITIVE);
  public static final Setting<String> ACLFILE =
      new Setting<>(
          "aclfile",
          Syntax.PATH,
          "",
          "A file of users, relative to `dir`, in place of `user` lines.",
          IMMUTABLE);
  public static final Setting<String> ACL_PUBSUB_DEFAULT =
      new Setting<>(
          "acl-pubsub-default",
          Syntax.oneOf("allchannels", "resetchannels"),
          "resetchannels",
          "Whether a new user may use every channel, or none.");
  public static final Setting<Long> ACLLOG_MAX_LEN =
      new Setting<>("acllog-max-len", Syntax.COUNT, "128", "How many entries `ACL LOG` keeps.");

  public static final Setting<String> RENAME_COMMAND =
      new Setting<>(
          "rename-command",
          Syntax.PHRASE,
          "",
          "A command and its new name, or `\"\"` to disable it. Give it once for each command.",
          FILE_ONLY,
          IMMUTABLE,
          SENSITIVE);

  static final List<Setting<?>> ALL =
      List.of(REQUIREPASS, USER, ACLFILE, ACL_PUBSUB_DEFAULT, ACLLOG_MAX_LEN, RENAME_COMMAND);

  private AccessSettings() {}
}
