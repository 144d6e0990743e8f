package dev.vesper.session;

import dev.vesper.memory.Meter;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a client has said of itself, and what else CLIENT LIST tells of it. */
public final class ClientDetails {
  /** A switch that a client has turned on. */
  public enum Mode {
    MONITOR,
    NO_EVICT,
    NO_TOUCH,
    /** A replica sends it to the master, unless it is also {@link #READ_ONLY}. */
    FOLLOWS_REDIRECTS,
    /** Takes a replica's answers, on a cluster's direct port or in place of a redirect. */
    READ_ONLY
  }

  /** What the client is to this server. */
  public enum Role {
    NORMAL,
    REPLICA,
    MASTER
  }

  private final EnumSet<Mode> modes = EnumSet.noneOf(Mode.class);
  private final Meter meter;
  private final long connectedAt;
  private long heardAt;
  private @Nullable TrackingOptions tracking;
  private Role role = Role.NORMAL;
  private long activeAt;
  private String lastCommand = "NULL";
  private String name = "";
  private String libraryName = "";
  private String libraryVersion = "";

  ClientDetails(long now, Meter meter) {
    this.meter = meter;
    heardAt = now;
    connectedAt = now;
    activeAt = now;
  }

  public Role role() {
    return role;
  }

  public void setRole(Role newRole) {
    role = newRole;
  }

  public Set<Mode> modes() {
    return modes;
  }

  public boolean has(Mode mode) {
    return modes.contains(mode);
  }

  /** Null while tracking is off. */
  public @Nullable TrackingOptions tracking() {
    return tracking;
  }

  public void setTracking(@Nullable TrackingOptions options) {
    meter.charge(weight(options) - weight(tracking));
    tracking = options;
  }

  private static long weight(@Nullable TrackingOptions options) {
    return options == null ? 0 : Session.weightOfNames(options.prefixes());
  }

  /** Who gets this client's invalidations: 0 for itself, and -1 while tracking is off. */
  public long redirect() {
    return tracking == null ? -1 : tracking.redirect();
  }

  public long connectedAt() {
    return connectedAt;
  }

  public long activeAt() {
    return activeAt;
  }

  public void setActiveAt(long now) {
    activeAt = now;
  }

  /** When the client last sent anything, be it no whole command. */
  public long heardAt() {
    return heardAt;
  }

  public void setHeardAt(long now) {
    heardAt = now;
  }

  public String lastCommand() {
    return lastCommand;
  }

  @SuppressWarnings("ReferenceEquality") // Spares the collector's barrier when a command repeats.
  public void setLastCommand(String command) {
    if (lastCommand != command) {
      lastCommand = command;
    }
  }

  public String name() {
    return name;
  }

  public void setName(String newName) {
    name = replace(name, newName);
  }

  public String libraryName() {
    return libraryName;
  }

  public void setLibraryName(String library) {
    libraryName = replace(libraryName, library);
  }

  public String libraryVersion() {
    return libraryVersion;
  }

  public void setLibraryVersion(String version) {
    libraryVersion = replace(libraryVersion, version);
  }

  private String replace(String old, String text) {
    meter.charge((long) text.length() - old.length());
    return text;
  }
}
