package dev.vesper.session;

import dev.vesper.resp.wire.ErrorReply;

/** The other end of a session: a connection, or a part of the server that issues commands. */
public interface Peer {
  /** A peer confirms what it has written only once that is so many bytes. */
  int UNCONFIRMED = 256 * 1024;

  /** The client's address and port. */
  default String remote() {
    return "";
  }

  /** The address and port that the client connected to. */
  default String local() {
    return "";
  }

  default boolean isLoopback() {
    return true;
  }

  /** An internal session's command has ended with this error. */
  default void failed(String command, ErrorReply error) {}

  /** Whether the peer holds replies after the session has ended, and says when it is done. */
  default boolean lingers() {
    return false;
  }

  /** Whether the peer releases the chunks of replies, so that they may be blobs. */
  default boolean takesBlobs() {
    return false;
  }

  /** The client has taken so many more bytes of replies. */
  default void written(Session session, long bytes) {}

  /** The client will confirm nothing more, so no reply is to wait for that. */
  default void sendAll(Session session) {}

  /** Frees the replies that have not left. */
  default void dropOutput(Session session) {}

  /** The connection is gone, so nothing more is sent. */
  default void cut(Session session) {}

  /** Takes the session's replies, and acts on its {@link Session#state()}. */
  void flush(Session session);
}
