package dev.vesper.keyspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.testing.Configs;
import dev.vesper.testing.Token;
import dev.vesper.testing.TokenType;
import dev.vesper.type.Loan;
import dev.vesper.type.Value;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each value that a keyspace is given, or copies, is released once and not used afterwards. */
class OwnershipTest {
  private static final KeyEvent CHANGE = KeyEvent.of(Token.TYPE, "change");

  private final TokenType tokens = new TokenType();
  private final Keyspace keyspace =
      new Keyspace(
          Configs.of(Map.of("databases", "2", "maxmemory-policy", "allkeys-random")),
          tokens.withBuiltIns().types().valueTypes(),
          new Listener());
  private final Database first = keyspace.database(0);
  private final List<String> heard = new ArrayList<>();
  private final List<SnapshotBatch> batches = new ArrayList<>();
  private Map<String, String> owed = new HashMap<>();
  private @Nullable Snapshot snapshot;
  private @Nullable SetAside aside;
  private boolean abandoned;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void everyValueIsReleasedOnceThroughWritesSnapshotsAndClose(int seed) throws IOException {
    Random random = new Random(seed);
    for (int step = 0; step < 20_000; step++) {
      if (random.nextInt(8) == 0) {
        inBackground(random);
      } else {
        change(random, keyspace.database(random.nextInt(2)), Bytes.of(random.nextInt(40)));
      }
      if (snapshot == null && aside == null) {
        int stored = contents().size();
        assertThat(tokens.live()).as("after step %d", step).isEqualTo(stored);
      }
    }
    keyspace.close();
    batches.forEach(SnapshotBatch::release);
    assertThat(tokens.live()).isZero();
  }

  private void change(Random random, Database db, Bytes key) {
    Database other = keyspace.database(random.nextInt(2));
    Bytes otherKey = Bytes.of(40 + random.nextInt(10));
    String text = (random.nextBoolean() ? "large" : "small") + random.nextInt();
    long expireAt = random.nextBoolean() ? Value.NEVER : keyspace.now() + random.nextInt(20);
    int choice = random.nextInt(12);
    if (choice < 4) {
      Value value =
          choice == 0
              ? StringValue.of(Bytes.of(text))
              : tokens.make(random.nextInt(20) == 0 ? "" : text);
      db.put(key, value, expireAt, CHANGE);
    } else if (db.write(key) instanceof Token token) {
      switch (choice) {
        case 4 -> db.delete(key, KeyEvent.DEL);
        case 5 -> db.move(key, other, otherKey, CHANGE, CHANGE);
        case 6 -> db.copy(key, other, otherKey, CHANGE);
        case 7 -> db.setExpireAt(key, expireAt, CHANGE);
        case 8 -> {
          token.expireText(expireAt);
          db.changedQuietly(key, token);
        }
        default -> {
          token.setText(choice == 9 ? "" : text);
          db.changed(key, token, CHANGE);
        }
      }
    }
  }

  private void inBackground(Random random) throws IOException {
    switch (random.nextInt(30)) {
      case 0 -> keyspace.database(random.nextInt(2)).flush();
      case 1 -> first.swapWith(keyspace.database(1));
      case 2, 3 -> keyspace.evictOne();
      case 4 -> toggleAside(random.nextBoolean());
      case 5, 6, 7, 8 -> keyspace.setNow(keyspace.now() + 5);
      case 9, 10, 11, 12 -> keyspace.tidy();
      default -> advanceSnapshot(random);
    }
  }

  private void toggleAside(boolean restore) {
    if (aside == null) {
      aside = keyspace.setAside();
      return;
    }
    if (restore) {
      aside.restore();
    } else {
      aside.discard();
    }
    aside = null;
  }

  private void advanceSnapshot(Random random) throws IOException {
    if (snapshot == null) {
      if (random.nextInt(8) == 0) {
        owed = contents();
        abandoned = false;
        snapshot = keyspace.snapshot(Meter.NONE, batches::add);
      }
    } else if (!snapshot.isDone()) {
      if (random.nextInt(50) == 0) {
        abandoned = true;
        snapshot.abandon();
      }
      snapshot.step();
    } else {
      Map<String, String> taken = new HashMap<>();
      for (SnapshotBatch batch : batches) {
        batch.forEach(
            (database, key, value, expireAt) -> {
              if (value instanceof Token token) {
                taken.put(database + " " + key, token.text());
              }
            });
        batch.release();
      }
      assertThat(abandoned ? owed : taken).isEqualTo(owed);
      batches.clear();
      snapshot = null;
    }
  }

  /** The tokens that are stored, be their time up or not. */
  private Map<String, String> contents() {
    Map<String, String> all = new HashMap<>();
    for (Database db : keyspace.databases()) {
      for (int i = 0; i < 50; i++) {
        Bytes key = Bytes.of(i);
        long address = db.contents.store.table.find(db.contents.store.table.tag(key), key);
        if (address != Pages.NONE && db.contents.store.value(address) instanceof Token token) {
          all.put(db.index() + " " + key, token.text());
        }
      }
    }
    return all;
  }

  @Test
  void compactionLetsGoOfAStoreThatWasFlushed() {
    for (int i = 0; i < 200_000; i++) {
      first.put(Bytes.of(i), tokens.make("t"), Value.NEVER, KeyEvent.DEL);
    }
    for (int i = 0; i < 200_000; i++) {
      if (i % 10 != 0) {
        first.delete(Bytes.of(i), KeyEvent.DEL);
      }
    }
    assertThat(keyspace.tidy()).isTrue();
    first.flush();
    assertThat(keyspace.tidy()).isFalse();
    assertThat(tokens.live()).isZero();
  }

  @Test
  void flushVisitsOnlyTheValuesThatNeedARelease() {
    Token token = tokens.make("t");
    first.put(Bytes.of("stream"), new StreamValue(), Value.NEVER, CHANGE);
    first.put(Bytes.of("token"), token, Value.NEVER, CHANGE);
    assertThat(first.contents.store.needingRelease()).containsExactly(token);
  }

  @Test
  void expiredElementIsToldInItsTypesOwnWords() {
    Token token = tokens.make("t");
    token.expireText(5);
    first.put(Bytes.of("k"), token, Value.NEVER, CHANGE);
    keyspace.setNow(6);
    assertThat(first.contains(Bytes.of("k"))).isFalse();
    assertThat(heard).containsExactly("change", "TOKEN.DEL k [t]", "token.expired");
    assertThat(tokens.live()).isZero();
  }

  @Test
  void loanCannotBeReadOrEndedAfterItsEnd() {
    Token token = tokens.make("t");
    Loan loan = token.lend();
    token.release();
    assertThat(((Token) loan.value()).text()).isEqualTo("t");
    loan.end();
    assertThatThrownBy(loan::value).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(loan::end).isInstanceOf(IllegalStateException.class);
    assertThat(tokens.live()).isZero();
  }

  private final class Listener implements KeyspaceListener {

    @Override
    public void dropped(Database database, Bytes key, KeyEvent event) {}

    @Override
    public void fieldsExpired(
        Database database, Bytes key, KeyEvent event, String command, List<Bytes> fields) {
      heard.add(command + " " + key + " " + fields);
    }

    @Override
    public void replaced(Database database) {}

    @Override
    public void announce(Database database, Bytes key, KeyEvent event) {
      if (event.eventClass() == 'd') {
        heard.add(event.name());
      }
    }
  }
}
