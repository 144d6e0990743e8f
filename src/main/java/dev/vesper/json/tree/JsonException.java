package dev.vesper.json.tree;

/** Text, a path or a request that is refused. The message is for the client, and has no code. */
public final class JsonException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public JsonException(String message) {
    super(message, null, false, false);
  }
}
