package dev.vesper.bus;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.session.Peer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that happened on, or must be done to, one client connection. */
public sealed interface BusMessage {
  /** How many bytes of commands or of replies may pass before the other side is told. */
  int WINDOW = Peer.UNCONFIRMED;

  /** Storage tells of the commands that it has taken at the latest when they are so many bytes. */
  int LEAST_IN_FLIGHT = 4096;

  /** Whether there is a chunk, and it may go now. The end of a large value does not go alone. */
  static boolean fitsWindow(@Nullable Bytes chunk, long gone, long window) {
    return chunk != null && (gone < window || gone + chunk.length() - LEAST_IN_FLIGHT < window);
  }

  /** The connection's number, which no other connection to this server has had. */
  long connection();

  /** Frees the blobs in the message. Its receiver owns them, or whoever finds that it has none. */
  default void drop() {}

  /**
   * To storage: a client has connected to the front that listens at the bus address. Both count in
   * the one account, and storage closes it.
   */
  record Opened(
      long connection, String front, String remote, String local, boolean loopback, Account account)
      implements BusMessage {}

  /**
   * To storage: the commands that so many bytes completed, and what the account holds for them.
   * Without commands it is a sign of life.
   */
  record Commands(long connection, List<Bytes[]> commands, long bytes, long weight)
      implements BusMessage {
    @Override
    public void drop() {
      commands.stream().flatMap(Arrays::stream).forEach(Bytes::release);
    }
  }

  /** To storage: the front decodes no more until it has a {@link Grant} of so many bytes. */
  record Starved(long connection, long bytes) implements BusMessage {}

  /** To the front: whether those bytes are now reserved. */
  record Grant(long connection, boolean granted) implements BusMessage {}

  /** To storage: no more commands will come, because of this protocol error if there is one. */
  record InputEnded(long connection, @Nullable String error) implements BusMessage {}

  /** To storage: the socket has taken so many more bytes of replies. */
  record Written(long connection, long bytes) implements BusMessage {}

  /** To storage: the front decodes no more until it has a {@link AuthState}. */
  record AuthStateAsked(long connection) implements BusMessage {}

  /** To the front: whether the client is in, and so free of the small request limits. */
  record AuthState(long connection, boolean admitted) implements BusMessage {}

  /** To storage: the connection is gone. */
  record Closed(long connection) implements BusMessage {}

  /** To the front: replies to write, and how many more bytes of commands storage has taken. */
  record Replies(long connection, List<Bytes> chunks, long taken, Then then) implements BusMessage {
    @Override
    public void drop() {
      chunks.forEach(Bytes::release);
    }
  }

  /** What becomes of a connection after some replies. */
  enum Then {
    CONTINUE,
    /** Close once all is written. */
    CLOSE,
    /** Close now, whatever is unwritten. */
    ABORT
  }
}
