package dev.vesper.engine.client;

import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.engine.write.Shard;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.session.TrackingOptions;
import dev.vesper.session.Transaction;
import java.util.List;
import java.util.StringJoiner;

/** Describes a connection as CLIENT LIST and CLIENT INFO show it. */
public final class ClientLine {
  private static final class Fields {
    final StringJoiner text = new StringJoiner(" ");

    Fields add(String name, Object value) {
      text.add(name + "=" + value);
      return this;
    }
  }

  private final PubSub pubSub;
  private final Shard shard;

  public ClientLine(PubSub pubSub, Shard shard) {
    this.pubSub = pubSub;
    this.shard = shard;
  }

  /** Fields for buffers that exist only in Redis are there for the parsers, and are zero. */
  public String of(Session session) {
    return of(session, List.of());
  }

  /** For the client whose command is running, which counts among its input. */
  public String of(Session session, List<Bytes> running) {
    ClientDetails details = session.details();
    Transaction transaction = session.transaction();
    User user = session.user();

    long now = shard.keyspace().now();
    return new Fields()
        .add("id", session.id())
        .add("addr", session.peer().remote())
        .add("laddr", session.peer().local())
        .add("fd", session.id())
        .add("name", details.name())
        .add("age", (now - details.connectedAt()) / 1000)
        .add("idle", (now - details.activeAt()) / 1000)
        .add("flags", flags(session))
        .add("db", session.database())
        .add("sub", pubSub.channels().countOf(session))
        .add("psub", pubSub.patterns().countOf(session))
        .add("ssub", pubSub.shardChannels().countOf(session))
        .add("multi", transaction == null ? -1 : transaction.commands().size())
        .add("watch", shard.watches().keysOf(session).size())
        .add("qbuf", session.input().weight() + protocolLength(running))
        .add("qbuf-free", 0)
        .add("argv-mem", running.stream().mapToLong(Bytes::length).sum())
        .add("multi-mem", transaction == null ? 0 : transaction.weight())
        .add("rbs", 0)
        .add("rbp", 0)
        .add("obl", 0)
        .add("oll", 0)
        .add("omem", session.backlog())
        .add("tot-mem", session.memoryUsage())
        .add("events", "r")
        .add("cmd", details.lastCommand())
        .add("user", user == null ? "(superuser)" : user.name())
        .add("redir", details.redirect())
        .add("resp", session.reply().isResp3() ? 3 : 2)
        .add("lib-name", details.libraryName())
        .add("lib-ver", details.libraryVersion())
        .text
        .toString();
  }

  private static long protocolLength(List<Bytes> command) {
    long length = command.isEmpty() ? 0 : ("*" + command.size() + "\r\n").length();
    for (Bytes word : command) {
      length += ("$" + word.length() + "\r\n\r\n").length() + (long) word.length();
    }
    return length;
  }

  public static String flags(Session session) {
    ClientDetails details = session.details();
    TrackingOptions tracking = details.tracking();
    String flags =
        (details.has(ClientDetails.Mode.MONITOR) ? "O" : "")
            + (details.role() == ClientDetails.Role.REPLICA ? "S" : "")
            + (session.isMaster() ? "M" : "")
            + (session.isSubscribed() ? "P" : "")
            + (session.transaction() != null ? "x" : "")
            + (session.isBlocked() ? "b" : "")
            + (tracking != null ? "t" : "")
            + (tracking != null && tracking.isRedirectBroken() ? "R" : "")
            + (tracking != null && tracking.scope() == TrackingOptions.Scope.BCAST ? "B" : "")
            + (session.isWatchBroken() ? "d" : "")
            + (details.has(ClientDetails.Mode.READ_ONLY) ? "r" : "")
            + (session.peer().local().endsWith(":0") ? "U" : "")
            + (details.has(ClientDetails.Mode.NO_EVICT) ? "e" : "")
            + (details.has(ClientDetails.Mode.NO_TOUCH) ? "T" : "");
    return flags.isEmpty() ? "N" : flags;
  }
}
