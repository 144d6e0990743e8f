package dev.vesper.type.stream;

import dev.vesper.bytes.Bytes;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a stream remembers for idempotent adds: for each producer, the entries that its latest
 * messages became. A message's age is that of its entry's id. What is too old stays until {@link
 * #expire} comes to it, which it does a producer at a time, the one that has been quiet longest
 * first.
 */
public final class Producers {
  private static final int DEFAULT_SECONDS = 100;
  private static final int DEFAULT_SIZE = 100;
  public static final int MOST_SECONDS = 86_400;
  public static final int LARGEST_SIZE = 10_000;

  private static final int PRODUCER_BYTES = 240;
  private static final int MESSAGE_BYTES = 128;

  /** How many producers one write looks at, which is more than it can add. */
  private static final int EXPIRY_STEP = 4;

  private final Map<Bytes, Map<Bytes, StreamId>> messages = new LinkedHashMap<>();
  private final int seconds;
  private final int size;
  private long added;
  private long duplicates;
  private long memoryUsage = PRODUCER_BYTES;

  public Producers() {
    this(DEFAULT_SECONDS, DEFAULT_SIZE);
  }

  /** Remembers so many messages of each producer, for so long. */
  public Producers(int seconds, int size) {
    this.seconds = seconds;
    this.size = size;
  }

  public int seconds() {
    return seconds;
  }

  public int size() {
    return size;
  }

  public long added() {
    return added;
  }

  public long duplicates() {
    return duplicates;
  }

  public void setCounts(long added, long duplicates) {
    this.added = added;
    this.duplicates = duplicates;
  }

  /** Whether only the counts tell it from a stream that knows nothing of producers. */
  public boolean isDefault() {
    return messages.isEmpty() && seconds == DEFAULT_SECONDS && size == DEFAULT_SIZE;
  }

  /** By producer and then by message, the oldest first. For reading only. */
  public Map<Bytes, Map<Bytes, StreamId>> messages() {
    return Collections.unmodifiableMap(messages);
  }

  public boolean isExpired(StreamId id, long now) {
    return now >= seconds * 1000L && Long.compareUnsigned(id.millis(), now - seconds * 1000L) <= 0;
  }

  public @Nullable StreamId find(Bytes producer, Bytes message, long now) {
    StreamId id = messages.getOrDefault(producer, Map.of()).get(message);
    return id == null || isExpired(id, now) ? null : id;
  }

  /** Makes it the producer's latest message. */
  public void remember(Bytes producer, Bytes message, StreamId id) {
    Map<Bytes, StreamId> own = messages.remove(producer);
    if (own == null) {
      own = new LinkedHashMap<>(2);
      memoryUsage += PRODUCER_BYTES + producer.length();
    }
    messages.put(producer.copy(), own);
    if (own.remove(message) == null) {
      memoryUsage += MESSAGE_BYTES + message.length();
    }
    own.put(message.copy(), id);
    if (own.size() > size) {
      forgetOldest(own);
    }
  }

  private void forgetOldest(Map<Bytes, StreamId> own) {
    Iterator<Bytes> oldest = own.keySet().iterator();
    memoryUsage -= MESSAGE_BYTES + oldest.next().length();
    oldest.remove();
  }

  public void expire(long now) {
    Iterator<Map.Entry<Bytes, Map<Bytes, StreamId>>> quietest = messages.entrySet().iterator();
    for (int i = 0; i < EXPIRY_STEP && quietest.hasNext(); i++) {
      Map.Entry<Bytes, Map<Bytes, StreamId>> producer = quietest.next();
      Map<Bytes, StreamId> own = producer.getValue();
      while (!own.isEmpty() && isExpired(own.values().iterator().next(), now)) {
        forgetOldest(own);
      }
      if (own.isEmpty()) {
        memoryUsage -= PRODUCER_BYTES + producer.getKey().length();
        quietest.remove();
      }
    }
  }

  long memoryUsage() {
    return memoryUsage;
  }

  Producers copy() {
    Producers copy = new Producers(seconds, size);
    copy.setCounts(added, duplicates);
    copy.memoryUsage = memoryUsage;
    messages.forEach((producer, own) -> copy.messages.put(producer, new LinkedHashMap<>(own)));
    return copy;
  }
}
