package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.move.Step.Question;
import dev.vesper.command.Effect;
import dev.vesper.command.rebuild.Rebuild;
import dev.vesper.keyspace.Database;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/**
 * Cuts a value into pieces, which are read from the value itself as they are sent. So it is of no
 * more use once a command has changed its key.
 */
final class LargeValue {
  private static final int PIECE_BYTES = 1 << 20;

  /** What a word or a step costs beside its bytes, so that a piece is also bounded in time. */
  private static final int OVERHEAD = 64;

  private record Seen(Bytes group, StreamConsumer consumer) {}

  private final List<Bytes> place;
  private final long expireAt;
  private final Rebuild steps;
  private final Iterator<Seen> consumers;
  private boolean sent;

  LargeValue(Database database, Bytes key, Value value) {
    this.place = List.of(Bytes.of(database.index()), key);
    this.expireAt = database.expireAt(key);
    // Fields expire without a command. The copy shares all its nodes.
    boolean decays = value instanceof HashValue && value.nextElementExpiry() != Value.NEVER;
    this.steps = Rebuild.of(key, decays ? value.copy() : value);
    this.consumers = consumersOf(value).iterator();
  }

  private static List<Seen> consumersOf(Value value) {
    List<Seen> all = new ArrayList<>();
    if (value instanceof StreamValue stream) {
      for (ConsumerGroup group : stream.groups()) {
        group.consumers().forEach(consumer -> all.add(new Seen(group.name(), consumer)));
      }
    }
    return all;
  }

  boolean isSent() {
    return sent;
  }

  /** The lifetime goes last, so that half a value cannot expire and the other half stay. */
  Question next() {
    List<Bytes> words = new ArrayList<>(place);
    if (steps.hasNext()) {
      addCommands(words);
      return new Question(Step.PIECE, words);
    } else if (consumers.hasNext()) {
      addConsumers(words);
      return new Question(Step.CONSUMERS, words);
    }
    sent = true;
    words.add(Bytes.of(expireAt));
    return new Question(Step.LIFETIME, words);
  }

  private void addCommands(List<Bytes> words) {
    for (long weight = 0; weight < PIECE_BYTES && steps.hasNext(); weight += OVERHEAD) {
      for (Effect command : steps.next()) {
        words.add(Bytes.of(command.words().size()));
        for (Bytes word : command.words()) {
          words.add(word);
          weight += OVERHEAD + (long) word.length();
        }
      }
    }
  }

  private void addConsumers(List<Bytes> words) {
    for (long weight = 0; weight < PIECE_BYTES && consumers.hasNext(); ) {
      Seen seen = consumers.next();
      StreamConsumer consumer = seen.consumer();
      Collections.addAll(
          words,
          seen.group(),
          consumer.name(),
          Bytes.of(consumer.seenTime()),
          Bytes.of(consumer.activeTime()));
      weight += 4L * OVERHEAD + seen.group().length() + consumer.name().length();
    }
  }
}
