package dev.vesper.command.string;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Xxh3;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A condition on a string's value or digest, and the commands that delete by one. */
record Comparison(boolean byDigest, boolean equal, Bytes operand) {
  static final String SYNTAX = "IFEQ value | IFNE value | IFDEQ digest | IFDNE digest";

  private static final int DIGEST_LENGTH = 16;

  static void register(CommandTable.Family family) {
    family
        .add("delex key [" + SYNTAX + "]", -2, WRITE, FAST)
        .key(1, KeyAccess.MAY_READ_AND_DELETES)
        .keysFoundBy((args, found) -> found.key(1, args.length > 2 ? DELETES : KeyAccess.REMOVES))
        .runs(Comparison::deleteIf, "Removes a key, or a string that meets a condition.");
    family
        .add("delifeq key value", 3, WRITE, FAST)
        .key(1, KeyAccess.REMOVES)
        .runs(
            call -> delete(call, new Comparison(false, true, call.arg(2)).allowsRemoval(call)),
            "Removes a string that has this value.");
    family
        .add("digest key", 2, READONLY, FAST)
        .key(1, READS)
        .runs(Comparison::digest, "Returns the XXH3 hash of a string.");
  }

  static boolean isKeyword(Bytes word) {
    return word.is("ifeq") || word.is("ifne") || word.is("ifdeq") || word.is("ifdne");
  }

  /** Of a keyword and the word after it. */
  static Comparison of(Bytes keyword, Bytes operand) {
    return new Comparison(
        keyword.is("ifdeq") || keyword.is("ifdne"),
        keyword.is("ifeq") || keyword.is("ifdeq"),
        operand);
  }

  boolean isLike(Comparison other) {
    return byDigest == other.byDigest && equal == other.equal;
  }

  /** A missing key is unequal to everything. */
  boolean holdsFor(@Nullable StringValue value) {
    if (value == null) {
      return !equal;
    } else if (byDigest && operand.length() != DIGEST_LENGTH) {
      throw error("must be exactly " + DIGEST_LENGTH + " hexadecimal characters");
    }
    return equal == (byDigest ? operand.is(digestOf(value)) : isOperand(value.bytes()));
  }

  /** Through a view, or a value off the heap would stay on it too. */
  private boolean isOperand(Bytes value) {
    return value.length() == operand.length() && operand.equals(value.slice(0, value.length()));
  }

  private boolean allowsRemoval(Call call) {
    StringValue value = call.db().write(call.key(), StringValue.class);
    return value != null && holdsFor(value);
  }

  private static String digestOf(StringValue value) {
    return HexFormat.of().toHexDigits(Xxh3.hash(value.bytes()));
  }

  private static void digest(Call call) {
    StringValue value = call.db().read(call.key(), StringValue.class);
    call.reply().bulkOrNull(value == null ? null : Bytes.of(digestOf(value)));
  }

  private static void deleteIf(Call call) {
    if (call.size() != 2 && call.size() != 4) {
      throw CommandException.arity(call.command());
    }
    Value value = call.db().peek(call.key());
    if (value == null || call.size() == 2) {
      delete(call, value != null);
    } else if (!(value instanceof StringValue)) {
      throw error("Key should be of string type if conditions are specified");
    } else if (!isKeyword(call.arg(2))) {
      throw error("Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");
    } else {
      delete(call, of(call.arg(2), call.arg(3)).allowsRemoval(call));
    }
  }

  private static void delete(Call call, boolean allowed) {
    if (allowed) {
      call.db().delete(call.key(), KeyEvent.DEL);
      call.effect(Bytes.of("DEL"), call.key());
    }
    call.reply().flag(allowed);
  }
}
