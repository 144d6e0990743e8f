package dev.vesper.acl;

/** A refused rule or user. The message is the text of the error reply. */
public final class RuleException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private final String reason;

  RuleException(String reason) {
    super(reason);
    this.reason = reason;
  }

  RuleException(String rule, RuleException cause) {
    super("Error in ACL SETUSER modifier '" + rule + "': " + cause.reason);
    this.reason = cause.reason;
  }

  static RuleException syntax() {
    return new RuleException("Syntax error");
  }

  /** The message without the rule, which may be a password, and so stays out of the log. */
  public String reason() {
    return reason;
  }
}
