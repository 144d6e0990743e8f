package dev.vesper.cluster.shard;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.session.Session;
import java.util.function.LongConsumer;

/** What this node may do with its shard's data. The defaults are those of a shard's only node. */
public interface Duty {
  Duty SOLE = new Duty() {};

  /** What becomes of a command on the data. */
  enum Status {
    SERVING,
    /** This node is the primary, and may well serve again in a moment. */
    WAITING,
    /** It has not for too long. */
    REFUSING,
    NOT_PRIMARY
  }

  /**
   * Whether the command's reply depends on the shard's data, so that only its primary may run it.
   */
  static boolean concerns(Command command, Bytes[] args) {
    return switch (command.requestPolicy(args)) {
      case OWNER, OWNERS, SCAN -> true;
      case ALL_SHARDS ->
          command.has(Flag.WRITE) || !(command.has(Flag.ADMIN) || command.has(Flag.ALLOW_BUSY));
      default -> command.has(Flag.WRITE);
    };
  }

  default Status status() {
    return Status.SERVING;
  }

  /** Why it is {@code REFUSING}. */
  default String trouble() {
    return "";
  }

  /** Whether a node that is not the primary has the data, if perhaps not the latest. */
  default boolean hasCopy() {
    return false;
  }

  /** Another copy wants the stream in this session, and stamps. False if it may not have them. */
  default boolean followed(Session session, String node, long epoch, LongConsumer stamps) {
    return false;
  }

  /** That copy's answer. */
  default void logged(Session session, long offset, long stamp) {}
}
