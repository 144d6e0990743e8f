package dev.vesper.resp;

/** The input is not RESP, or is past one of the decoder's limits. */
public final class RespException extends RuntimeException {
  private static final long serialVersionUID = 1;

  RespException(String message) {
    super(message);
  }
}
