package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.move.Step.Question;
import dev.vesper.command.DataTypes;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.type.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a transfer has yet to send: first all of its slots', then those that have changed.
 *
 * <p>Small values go in batches, and a large one in pieces. A write to that one ends the attempt,
 * and for the next its slot is frozen, since a busy key would never get through.
 */
final class Outbox implements WriteListener {
  static final int BATCH_KEYS = 2048;
  private static final int BATCH_BYTES = 1 << 20;

  private final Keyspace keyspace;
  private final DataTypes types;
  private final BitSet slots;
  private final Freeze freeze;
  private final KeyWalk walk;
  private final Set<Bytes> walked = new LinkedHashSet<>();

  /** The keys that have changed since they were last sent, the earliest first. */
  private final Set<Bytes> changed = new LinkedHashSet<>();

  /** What is left of the last key, in each database where it is large. */
  private final Deque<LargeValue> large = new ArrayDeque<>();

  private Bytes lastKey = Bytes.EMPTY;
  private long sent;
  private boolean spoiled;

  Outbox(Keyspace keyspace, DataTypes types, BitSet slots, Freeze freeze) {
    this.types = types;
    this.keyspace = keyspace;
    this.slots = slots;
    this.freeze = freeze;
    this.walk = new KeyWalk(keyspace);
  }

  long sent() {
    return sent;
  }

  int backlog() {
    return changed.size();
  }

  boolean isWalking() {
    return !walk.isDone() || !walked.isEmpty();
  }

  boolean isWithinKey() {
    return !large.isEmpty();
  }

  boolean isSpoiled() {
    return spoiled;
  }

  /**
   * The target expires keys and fields by itself. Were each sent again for that, a frozen slot
   * might never be done.
   */
  @Override
  public void changed(Database database, Bytes key, KeyEvent event) {
    int slot = Slots.of(key);
    if (slots.get(slot) && (event.isByCommand() || (!freeze.holds(slot) && isGone(key)))) {
      changed.add(key.copy());
      if (key.equals(lastKey)) {
        dropLarge();
      }
    }
  }

  /** Nothing more will be sent. */
  void close() {
    spoiled = true;
    dropLarge();
  }

  private void dropLarge() {
    large.forEach(LargeValue::close);
    large.clear();
  }

  private boolean isGone(Bytes key) {
    return keyspace.databases().stream().noneMatch(each -> each.size() > 0 && each.holds(key));
  }

  @Override
  public void replaced(Database database) {
    spoiled = true;
  }

  /** Between commands. Null if this step of the walk found no key. */
  @Nullable Question next() {
    if (isWithinKey()) {
      Question piece = large.getFirst().next();
      if (large.getFirst().isSent()) {
        large.removeFirst().close();
      }
      return piece;
    }
    if (!walk.isDone() && walked.isEmpty()) {
      walk.step(
          (database, key) -> {
            if (slots.get(Slots.of(key))) {
              walked.add(key);
            }
          });
    }
    boolean again = !isWalking();
    List<Bytes> words = batch(again ? changed : walked);
    if (again && isWithinKey()) {
      freeze.add(Slots.of(lastKey));
    }
    return words.isEmpty() ? null : new Question(Step.KEYS, words);
  }

  private List<Bytes> batch(Set<Bytes> keys) {
    List<Bytes> words = new ArrayList<>();
    long bytes = 0;
    long limit = sent + BATCH_KEYS;
    while (sent < limit && bytes < BATCH_BYTES && !keys.isEmpty() && !isWithinKey()) {
      lastKey = keys.iterator().next();
      walked.remove(lastKey);
      changed.remove(lastKey);
      bytes += describe(lastKey, words);
      sent++;
    }
    return words;
  }

  /** All databases' values go together, so that a MOVE needs no special care. */
  private long describe(Bytes key, List<Bytes> words) {
    List<Bytes> values = new ArrayList<>();
    long bytes = key.length();
    for (Database database : keyspace.databases()) {
      Value value = database.size() == 0 ? null : database.peek(key);
      if (value == null) {
        continue;
      }
      long size = database.memoryUsage(key) - key.length();
      if (size > BATCH_BYTES) {
        large.add(new LargeValue(types.of(value), database, key, value));
      } else {
        Bytes payload = DumpPayload.encode(types.formats(), value, RdbWriter.PORTABLE_VERSION);
        Collections.addAll(
            values, Bytes.of(database.index()), Bytes.of(database.expireAt(key)), payload);
        bytes += size;
      }
    }
    Collections.addAll(words, key, Bytes.of(values.size() / 3));
    words.addAll(values);
    return bytes;
  }
}
