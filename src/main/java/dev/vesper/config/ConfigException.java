package dev.vesper.config;

/** A refused name or value. Out of {@link Config#set}, the message is CONFIG SET's error text. */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ConfigException(String message) {
    super(message);
  }
}
