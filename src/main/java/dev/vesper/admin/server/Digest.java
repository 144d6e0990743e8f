package dev.vesper.admin.server;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Rebuild;
import dev.vesper.keyspace.Database;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.SortedSetValue;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/**
 * DEBUG DIGEST's fingerprint, which depends on neither encodings nor the order of unordered things.
 * For strings, lists, sets, hashes and sorted sets it is the one that Redis gives.
 */
final class Digest {
  private static final List<String> REDIS_TYPES = List.of("string", "list", "set", "zset", "hash");

  private final DataTypes types;
  private final MessageDigest sha1;
  private byte[] state = new byte[20];

  Digest(DataTypes types) {
    this.types = types;
    try {
      sha1 = MessageDigest.getInstance("SHA-1");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-1", e);
    }
  }

  void addDatabase(Database db) {
    if (db.size() > 0) {
      mix(db.index());
      db.forEachKey(
          key -> {
            Value value = db.as(Database.View.REPLAY).peek(key);
            if (value != null) {
              xor(
                  new Digest(types)
                      .mix(key)
                      .addValue(value, db.as(Database.View.REPLAY).expireAt(key)));
            }
          });
    }
  }

  Digest addValue(Value value, long expireAt) {
    mix(REDIS_TYPES.indexOf(value.type().label()));
    if (value instanceof StringValue string) {
      mix(string.bytes());
    } else if (value instanceof ListValue list) {
      list.forEach(this::mix);
    } else if (value instanceof SetValue set) {
      set.forEach(this::xor);
    } else if (value instanceof SortedSetValue set) {
      set.forEach(
          each -> xor(new Digest(types).mix(each.member()).mix(Doubles.format(each.score()))));
    } else if (value instanceof HashValue hash) {
      hash.iterator().forEachRemaining(this::addField);
    } else {
      Rebuild steps = new Rebuild(Bytes.EMPTY);
      types.of(value).rebuild(value, steps);
      steps.forEachRemaining(step -> step.forEach(command -> command.words().forEach(this::mix)));
    }
    if (expireAt != Value.NEVER) {
      xor(Bytes.of("!!expire!!"));
    }
    return this;
  }

  private void addField(HashField field) {
    Digest own = new Digest(types).mix(field.name()).mix(field.value());
    if (field.expireAt() != Value.NEVER) {
      own.xor(Bytes.of("!!hexpire!!"));
    }
    xor(own);
  }

  String hex() {
    return HexFormat.of().formatHex(state);
  }

  private void xor(Digest part) {
    xor(Bytes.wrap(part.state));
  }

  /** Adds a part whose position does not matter. */
  private void xor(Bytes part) {
    byte[] hash = sha1.digest(part.toArray());
    for (int i = 0; i < hash.length; i++) {
      state[i] ^= hash[i];
    }
  }

  private void mix(int number) {
    mix(Bytes.wrap(ByteBuffer.allocate(Integer.BYTES).putInt(number).array()));
  }

  private Digest mix(Bytes part) {
    xor(part);
    state = sha1.digest(state);
    return this;
  }
}
