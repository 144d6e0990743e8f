package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import io.vertx.core.Future;
import java.util.List;

/** The way to a master: a socket, or a link of the cluster. */
public interface MasterConnection {
  /** Hears what comes from the master. */
  interface Listener {
    /** The bytes are the listener's to keep. */
    void read(Bytes bytes);

    void broken(String why);
  }

  /** Nothing is read until {@link #setReading} asks for it. */
  Future<Void> open(Listener listener);

  /** Whether the master knows who this is without a password. */
  boolean isTrusted();

  void send(List<Bytes> command);

  /** Tells the master that this replica is alive, and nothing else. */
  void keepAlive();

  /** A bounded amount may still come after reading has stopped. */
  void setReading(boolean on);

  void close();
}
