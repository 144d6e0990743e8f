package dev.vesper.pubsub;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Delivers messages to subscribers. */
public final class PubSub {
  /** How a message reaches its subscribers. */
  public enum Kind {
    PLAIN,
    SHARD,
    KEYSPACE_EVENT
  }

  /** Takes the messages that arise on this node to the others of its cluster. */
  @FunctionalInterface
  public interface Relay {
    void pass(Kind kind, Bytes channel, Bytes message);
  }

  private static final Bytes MESSAGE = Bytes.of("message");
  private static final Bytes PATTERN_MESSAGE = Bytes.of("pmessage");
  private static final Bytes SHARD_MESSAGE = Bytes.of("smessage");

  private final Subscriptions channels = new Subscriptions();
  private final Subscriptions patterns = new Subscriptions();
  private final Subscriptions shardChannels = new Subscriptions();

  private final List<Relay> relays = new ArrayList<>();
  private boolean announces = true;

  public void addRelay(Relay relay) {
    relays.add(relay);
  }

  public void relay(Kind kind, Bytes channel, Bytes message) {
    for (Relay relay : relays) {
      relay.pass(kind, channel, message);
    }
  }

  public Subscriptions channels() {
    return channels;
  }

  public Subscriptions patterns() {
    return patterns;
  }

  public Subscriptions shardChannels() {
    return shardChannels;
  }

  /** A shard's replica does not, as its subscribers have the primary's notifications. */
  public void setAnnouncing(boolean on) {
    announces = on;
  }

  /** Whether {@link #announce} could reach anyone. */
  public boolean hasListeners() {
    return announces
        && (!relays.isEmpty() || !channels.names().isEmpty() || !patterns.names().isEmpty());
  }

  /** Sends a keyspace notification. */
  public void announce(Bytes channel, Bytes message) {
    publish(Kind.KEYSPACE_EVENT, channel, message, subscriber -> true);
    relay(Kind.KEYSPACE_EVENT, channel, message);
  }

  /** To some or all of this node's subscribers. Returns how many times it was delivered. */
  public int publish(Kind kind, Bytes channel, Bytes message, Predicate<Session> audience) {
    if (kind == Kind.SHARD) {
      return deliver(shardChannels.subscribers(channel), audience, SHARD_MESSAGE, channel, message);
    }
    int count = deliver(channels.subscribers(channel), audience, MESSAGE, channel, message);
    for (Bytes pattern : patterns.names()) {
      if (Glob.matches(pattern, channel)) {
        count +=
            deliver(
                patterns.subscribers(pattern),
                audience,
                PATTERN_MESSAGE,
                pattern,
                channel,
                message);
      }
    }
    return count;
  }

  public void unsubscribeFromAll(Session session) {
    if (session.isSubscribed()) {
      channels.removeAll(session);
      patterns.removeAll(session);
      shardChannels.removeAll(session);
    }
  }

  private static int deliver(
      Set<Session> subscribers, Predicate<Session> audience, Bytes... parts) {
    int count = 0;
    for (Session subscriber : subscribers) {
      if (audience.test(subscriber)) {
        count++;
        RespWriter out = subscriber.pushes();
        out.push(parts.length);
        for (Bytes part : parts) {
          out.bulk(part);
        }
      }
    }
    return count;
  }
}
