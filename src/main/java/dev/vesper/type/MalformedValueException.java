package dev.vesper.type;

/** Bytes from outside do not form the structure that they claim to. */
public final class MalformedValueException extends Exception {
  private static final long serialVersionUID = 1;

  public MalformedValueException(String fault) {
    super(fault);
  }

  public static void check(boolean sound, String fault) throws MalformedValueException {
    if (!sound) {
      throw new MalformedValueException(fault);
    }
  }
}
