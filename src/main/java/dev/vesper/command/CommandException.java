package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.Locale;

/** Ends a command with an error, which replaces whatever it has replied so far. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 128;

  /** The reply begins with its code: {@code "NOGROUP No such key"}. */
  public CommandException(String reply) {
    super(reply, null, false, false);
  }

  /** An error with the code {@code ERR}. */
  public static CommandException error(String text) {
    return new CommandException("ERR " + text);
  }

  public static CommandException syntax() {
    return error("syntax error");
  }

  public static CommandException noSuchKey() {
    return error("no such key");
  }

  public static CommandException arity(Command command) {
    return error("wrong number of arguments for '" + command.name() + "' command");
  }

  /** For a subcommand that is given arguments it does not take. */
  public static CommandException subcommandSyntax(Call call) {
    return error(
        "unknown subcommand or wrong number of arguments for '"
            + clip(call.arg(1))
            + "'. Try "
            + clip(call.arg(0)).toUpperCase(Locale.ROOT)
            + " HELP.");
  }

  /** As much of a user's text as belongs in an error. */
  public static String clip(Bytes text) {
    return clip(text, LONGEST_QUOTE);
  }

  /** Like Redis, it also stops at a zero byte. */
  static String clip(Bytes text, int limit) {
    Bytes start = text.slice(0, Math.min(limit, text.length()));
    int zero = start.indexOf(0, 0);
    return (zero < 0 ? start : start.slice(0, zero)).toString();
  }
}
