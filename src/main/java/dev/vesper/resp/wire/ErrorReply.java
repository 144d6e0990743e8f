package dev.vesper.resp.wire;

import dev.vesper.memory.OverBudgetException;

/**
 * An error, as {@link ErrorCode#reply} makes it.
 *
 * @param line all that the client reads, of one byte for each character
 */
public record ErrorReply(ErrorCode code, String line) {
  public static final ErrorReply OVER_BUDGET = parse(OverBudgetException.REPLY);

  private static final int LONGEST_CODE = 32;

  /** For a line that a script, a test or another node has made. */
  public static ErrorReply parse(String line) {
    int space = line.indexOf(' ');
    boolean coded = space >= 0 && space <= LONGEST_CODE;
    return new ErrorReply(coded ? new ErrorCode(line.substring(0, space)) : ErrorCode.ERR, line);
  }

  public boolean is(ErrorCode other) {
    return code.equals(other);
  }

  /** The line without its code. */
  public String message() {
    return line.substring(line.indexOf(' ') + 1);
  }
}
