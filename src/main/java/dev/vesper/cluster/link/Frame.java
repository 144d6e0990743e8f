package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a stream carries besides clients' commands. Both are RESP arrays, and a frame's first word
 * is empty, which no command's is. Its second is the name of one of these.
 */
public enum Frame {
  /** {@code json}: the sender's node info, slot map and shared settings. */
  STATE,
  /** {@code tick}, which comes back in a PONG. */
  PING,
  PONG,
  /** {@code number word...}: a question from node to node. */
  ASK,
  /** {@code number word}. */
  ANSWER,
  /** {@code number reason}. */
  REFUSAL,
  /** {@code kind channel message}. */
  MESSAGE,

  /** {@code client address loopback user database resp3 no-touch attempt}. */
  INTRODUCE,
  /** {@code client}: the commands that follow are this client's. */
  SELECT,
  /** {@code client bytes}: it has taken so many more bytes of replies. */
  TAKEN,
  /** {@code client error}, with an empty error for a timeout. */
  UNBLOCK,
  /** {@code client}. */
  UNWATCH,
  /** {@code client}: it has left, so it must not go on waiting for a key. */
  LEAVE,
  /** {@code client}: as LEAVE, and it takes no more replies. */
  GONE,
  /** {@code client bytes}. */
  REPLIES,
  /** {@code client}: it gets no more replies. */
  CLOSED,
  /** {@code client}: the same, and nobody knows what has become of its commands. */
  LOST,
  /** {@code client address node epoch}: in place of INTRODUCE, for a copy that wants the stream. */
  FOLLOW,
  /** {@code client stamp}: the primary's time, which comes back in a LOGGED. */
  STAMP,
  /** {@code client offset stamp}: the copy's log has the stream so far, or -1 if it has none. */
  LOGGED;

  /** Where a frame's own words begin. */
  static final int FIRST = 2;

  private static final Map<Bytes, Frame> BY_WORD =
      Stream.of(values())
          .collect(Collectors.toUnmodifiableMap(frame -> Bytes.of(frame.name()), frame -> frame));

  /** Null for a client's command. */
  static @Nullable Frame of(Bytes[] words) {
    return words[0].isEmpty()
        ? Objects.requireNonNull(BY_WORD.get(words[1]), "an unknown frame")
        : null;
  }
}
