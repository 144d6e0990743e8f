package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import java.util.Set;
import java.util.TreeSet;

/** How a client wants to hear that keys in its cache have changed. */
public final class TrackingOptions {
  /** Which keys. */
  public enum Scope {
    /** All that it reads. */
    READ,
    /** Those that it reads right after CLIENT CACHING YES. */
    OPTIN,
    /** Those that it reads, but not right after CLIENT CACHING NO. */
    OPTOUT,
    /** All with one of its prefixes, read or not. */
    BCAST
  }

  private final Scope scope;
  private final long redirect;
  private final boolean noLoop;
  private final Set<Bytes> prefixes = new TreeSet<>();
  private boolean excepted;
  private boolean redirectBroken;

  public TrackingOptions(Scope scope, long redirect, boolean noLoop) {
    this.scope = scope;
    this.redirect = redirect;
    this.noLoop = noLoop;
  }

  public Scope scope() {
    return scope;
  }

  /** The client that gets the messages instead, or 0. */
  public long redirect() {
    return redirect;
  }

  /** Whether it wants no word of its own writes. */
  public boolean noLoop() {
    return noLoop;
  }

  public Set<Bytes> prefixes() {
    return prefixes;
  }

  /** Whether CLIENT CACHING has made an exception of the next command. */
  public boolean isExcepted() {
    return excepted;
  }

  public void setExcepted(boolean on) {
    excepted = on;
  }

  public boolean tracksReads() {
    return scope == Scope.OPTIN ? excepted : scope != Scope.BCAST && !excepted;
  }

  public boolean isRedirectBroken() {
    return redirectBroken;
  }

  public void breakRedirect() {
    redirectBroken = true;
  }
}
