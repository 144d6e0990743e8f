package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A compiled EVAL script. */
final class Script {
  private static final Source SOURCE = new Source("@user_script");

  final Bytes body;
  final String sha;
  final Prototype prototype;

  /** Null without a shebang line. */
  final @Nullable Set<ScriptFlag> flags;

  /** For the cache. */
  long lastUse;

  Script(Bytes body, Sandbox sandbox) {
    this.body = body;
    this.sha = sha1(body);
    String code = body.toString();
    if (Shebang.begins(code)) {
      Shebang shebang = Shebang.parse(code);
      if (shebang == null) {
        throw error(
            code.contains("\n") ? "Invalid engine in script shebang" : "Invalid script shebang");
      }
      this.flags = flags(shebang);
      code = shebang.code();
    } else {
      this.flags = null;
    }
    this.prototype = sandbox.compile(code, SOURCE, "Error compiling script (new function): ");
  }

  /** What the first line of a body says, without compiling the rest. */
  static boolean mayWrite(Bytes body) {
    String code = body.toString();
    Shebang shebang = Shebang.begins(code) ? Shebang.parse(code) : null;
    try {
      return shebang == null || Run.mayWrite(flags(shebang));
    } catch (CommandException invalid) {
      return true;
    }
  }

  private static Set<ScriptFlag> flags(Shebang shebang) {
    if (!shebang.engine().equals("lua")) {
      throw error("Unexpected engine in script shebang: #!" + shebang.engine());
    }
    Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
    for (String option : shebang.options()) {
      if (!option.startsWith("flags=")) {
        throw error("Unknown lua shebang option: " + option);
      }
      String list = option.substring("flags=".length());
      for (String word : list.isEmpty() ? new String[0] : list.split(",", -1)) {
        ScriptFlag flag = ScriptFlag.named(word);
        if (flag == null) {
          throw error("Unexpected flag in script shebang: " + word);
        }
        flags.add(flag);
      }
    }
    return flags;
  }

  static String sha1(Bytes text) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-1");
      digest.update(text.array(), text.offset(), text.length());
      return HexFormat.of().formatHex(digest.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM must have SHA-1", e);
    }
  }
}
