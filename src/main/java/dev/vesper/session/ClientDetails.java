package dev.vesper.session;

/** What CLIENT LIST tells of a client, beyond the state that commands depend on. */
public final class ClientDetails {
  private final long connectedAt;
  private long activeAt;
  private String lastCommand = "NULL";
  private String name = "";
  private String libraryName = "";
  private String libraryVersion = "";

  ClientDetails(long now) {
    connectedAt = now;
    activeAt = now;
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
    name = newName;
  }

  public String libraryName() {
    return libraryName;
  }

  public void setLibraryName(String library) {
    libraryName = library;
  }

  public String libraryVersion() {
    return libraryVersion;
  }

  public void setLibraryVersion(String version) {
    libraryVersion = version;
  }
}
