package dev.vesper.resp.wire;

/** The first word of an error reply, by which clients and the server tell errors apart. */
public record ErrorCode(String word) {
  public static final ErrorCode ERR = new ErrorCode("ERR");
  public static final ErrorCode BUSY = new ErrorCode("BUSY");
  public static final ErrorCode BUSYGROUP = new ErrorCode("BUSYGROUP");
  public static final ErrorCode BUSYKEY = new ErrorCode("BUSYKEY");
  public static final ErrorCode CLUSTERDOWN = new ErrorCode("CLUSTERDOWN");
  public static final ErrorCode CROSSSLOT = new ErrorCode("CROSSSLOT");
  public static final ErrorCode DENIED = new ErrorCode("DENIED");
  public static final ErrorCode EXECABORT = new ErrorCode("EXECABORT");
  public static final ErrorCode INVALIDOBJ = new ErrorCode("INVALIDOBJ");
  public static final ErrorCode IOERR = new ErrorCode("IOERR");
  public static final ErrorCode LOADING = new ErrorCode("LOADING");
  public static final ErrorCode MASTERDOWN = new ErrorCode("MASTERDOWN");
  public static final ErrorCode MISCONF = new ErrorCode("MISCONF");
  public static final ErrorCode MOVED = new ErrorCode("MOVED");
  public static final ErrorCode NOAUTH = new ErrorCode("NOAUTH");
  public static final ErrorCode NOGROUP = new ErrorCode("NOGROUP");
  public static final ErrorCode NOMASTERLINK = new ErrorCode("NOMASTERLINK");
  public static final ErrorCode NOPERM = new ErrorCode("NOPERM");
  public static final ErrorCode NOPROTO = new ErrorCode("NOPROTO");
  public static final ErrorCode NOREPLICAS = new ErrorCode("NOREPLICAS");
  public static final ErrorCode NOSCRIPT = new ErrorCode("NOSCRIPT");
  public static final ErrorCode NOTBUSY = new ErrorCode("NOTBUSY");
  public static final ErrorCode OOM = new ErrorCode("OOM");
  public static final ErrorCode READONLY = new ErrorCode("READONLY");
  public static final ErrorCode REDIRECT = new ErrorCode("REDIRECT");
  public static final ErrorCode TESTFAILED = new ErrorCode("TESTFAILED");
  public static final ErrorCode TRYAGAIN = new ErrorCode("TRYAGAIN");
  public static final ErrorCode UNBLOCKED = new ErrorCode("UNBLOCKED");
  public static final ErrorCode UNKILLABLE = new ErrorCode("UNKILLABLE");
  public static final ErrorCode UNKNOWN = new ErrorCode("UNKNOWN");
  public static final ErrorCode WRONGPASS = new ErrorCode("WRONGPASS");
  public static final ErrorCode WRONGTYPE = new ErrorCode("WRONGTYPE");

  public ErrorReply reply(String message) {
    return new ErrorReply(this, word + " " + message);
  }
}
