package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import java.util.Locale;

/** Ends a command with an error, which replaces whatever it has replied so far. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 128;

  private final transient ErrorReply reply;

  public CommandException(ErrorReply reply) {
    super(reply.line(), null, false, false);
    this.reply = reply;
  }

  public CommandException(ErrorCode code, String message) {
    this(code.reply(message));
  }

  public ErrorReply reply() {
    return reply;
  }

  /** An error from its whole line, which in Redis's modules often has no code. */
  public static CommandException of(String line) {
    return new CommandException(ErrorReply.parse(line));
  }

  /** An error with the code {@code ERR}. */
  public static CommandException error(String message) {
    return new CommandException(ErrorCode.ERR, message);
  }

  /** EXEC's reply when it, or a command in its queue, is refused. */
  public static CommandException aborted(ErrorReply refusal) {
    String cause = refusal.is(ErrorCode.ERR) ? refusal.message() : refusal.line();
    return new CommandException(ErrorCode.EXECABORT, "Transaction discarded because of: " + cause);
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
