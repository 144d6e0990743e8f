package dev.vesper.memory;

/** There is no room for what was asked, and nothing has been changed. */
public final class OverBudgetException extends RuntimeException {
  /** The reply to a command that is refused for this. */
  public static final String REPLY = "OOM the server has too little memory for this command";

  private static final long serialVersionUID = 1;

  public OverBudgetException() {
    super(REPLY, null, false, false);
  }
}
