package dev.vesper.admin.monitoring;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.config.Setting;
import dev.vesper.config.Settings;
import java.util.ArrayList;
import java.util.List;

/** Takes the secrets out of a command before anyone is shown it. */
final class Redaction {
  private static final Bytes HIDDEN = Bytes.of("(redacted)");

  private Redaction() {}

  static List<Bytes> of(Call call) {
    List<Bytes> words = new ArrayList<>(call.argsFrom(0));
    switch (call.command().name()) {
      case "auth" -> hide(words, 1, words.size());
      case "acl|setuser", "acl|getuser", "acl|deluser" -> hide(words, 2, words.size());
      case "acl|dryrun" -> hide(words, 4, words.size());
      case "hello" -> hideAfter(words, 2, "auth", 2);
      case "migrate" -> {
        hideAfter(words, 6, "auth", 1);
        hideAfter(words, 6, "auth2", 2);
      }
      case "config|set" -> hideSecretSettings(words, call.server().config().settings());
      default -> {}
    }
    return words;
  }

  private static void hideAfter(List<Bytes> words, int from, String keyword, int count) {
    for (int i = from; i < words.size(); i++) {
      if (words.get(i).is(keyword)) {
        hide(words, i + 1, count);
      }
    }
  }

  /** At any position, since a command that is refused for its shape is shown too. */
  private static void hideSecretSettings(List<Bytes> words, Settings settings) {
    for (int i = 2; i < words.size(); i++) {
      Setting<?> setting = settings.find(CommandException.clip(words.get(i)));
      if (setting != null && setting.is(Setting.Trait.SENSITIVE)) {
        hide(words, i + 1, 1);
      }
    }
  }

  private static void hide(List<Bytes> words, int from, int count) {
    for (int i = from; i < Math.min(words.size(), from + count); i++) {
      words.set(i, HIDDEN);
    }
  }
}
