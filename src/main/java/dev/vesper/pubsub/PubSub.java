package dev.vesper.pubsub;

import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import dev.vesper.type.Bytes;
import dev.vesper.type.Glob;
import java.util.Set;

/** Delivers messages to subscribers. */
public final class PubSub {
  private static final Bytes MESSAGE = Bytes.of("message");
  private static final Bytes PATTERN_MESSAGE = Bytes.of("pmessage");
  private static final Bytes SHARD_MESSAGE = Bytes.of("smessage");

  private final Subscriptions channels = new Subscriptions();
  private final Subscriptions patterns = new Subscriptions();
  private final Subscriptions shardChannels = new Subscriptions();

  public Subscriptions channels() {
    return channels;
  }

  public Subscriptions patterns() {
    return patterns;
  }

  public Subscriptions shardChannels() {
    return shardChannels;
  }

  /** Whether {@link #publish} could reach anyone. */
  public boolean hasListeners() {
    return !channels.names().isEmpty() || !patterns.names().isEmpty();
  }

  /** Returns how many times the message was delivered. */
  public int publish(Bytes channel, Bytes message) {
    int count = deliver(channels.subscribers(channel), MESSAGE, channel, message);
    for (Bytes pattern : patterns.names()) {
      if (Glob.matches(pattern, channel)) {
        count += deliver(patterns.subscribers(pattern), PATTERN_MESSAGE, pattern, channel, message);
      }
    }
    return count;
  }

  public int publishToShard(Bytes channel, Bytes message) {
    return deliver(shardChannels.subscribers(channel), SHARD_MESSAGE, channel, message);
  }

  public void unsubscribeFromAll(Session session) {
    if (session.isSubscribed()) {
      channels.removeAll(session);
      patterns.removeAll(session);
      shardChannels.removeAll(session);
    }
  }

  private static int deliver(Set<Session> subscribers, Bytes... parts) {
    for (Session subscriber : subscribers) {
      RespWriter out = subscriber.pushes();
      out.push(parts.length);
      for (Bytes part : parts) {
        out.bulk(part);
      }
    }
    return subscribers.size();
  }
}
