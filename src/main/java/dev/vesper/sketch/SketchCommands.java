package dev.vesper.sketch;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Extension;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.RespWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the sketches' commands share. Their errors are whole lines, as many have no code. */
public final class SketchCommands {
  private SketchCommands() {}

  /** Redis has all five types in one module. */
  public static CommandTable.Family family(Extension.Host host, String group, Category category) {
    return host.commands().family(group, category).inModule("bf", 80800);
  }

  public static Command.Builder reads(
      CommandTable.Family family, String syntax, int arity, Flag... more) {
    return family.add(syntax, arity, with(more, READONLY)).key(1, READS);
  }

  public static Command.Builder writes(CommandTable.Family family, String syntax, int arity) {
    return family.add(syntax, arity, WRITE, DENYOOM).key(1, READS_AND_UPDATES);
  }

  private static Flag[] with(Flag[] flags, Flag another) {
    Flag[] all = Arrays.copyOf(flags, flags.length + 1);
    all[flags.length] = another;
    return all;
  }

  public static void check(boolean holds, String error) {
    if (!holds) {
      throw CommandException.of(error);
    }
  }

  public static <T> T require(@Nullable T value, String error) {
    if (value == null) {
      throw CommandException.of(error);
    }
    return value;
  }

  public static void checkArity(Call call, boolean holds) {
    if (!holds) {
      throw CommandException.arity(call.command());
    }
  }

  public static long integer(Bytes word, long min, long max, String error) {
    long value = Integers.parse(word);
    check(Integers.isValid(value, word) && value >= min && value <= max, error);
    return value;
  }

  public static long integer(Bytes word, String error) {
    return integer(word, Long.MIN_VALUE, Long.MAX_VALUE, error);
  }

  public static double decimal(Bytes word, String error) {
    double value = Doubles.parse(word);
    check(!Double.isNaN(value), error);
    return value;
  }

  /** A number between 0 and 1, and neither. */
  public static double fraction(Bytes word, String error) {
    double value = Doubles.parse(word);
    check(value > 0 && value < 1, error);
    return value;
  }

  /** The position of a keyword, or -1. */
  public static int find(Call call, int from, String keyword) {
    for (int i = from; i < call.size(); i++) {
      if (call.arg(i).is(keyword)) {
        return i;
      }
    }
    return -1;
  }

  /** Stores the command's key. The event has the command's name. */
  public static void changed(Call call, Sketch sketch) {
    call.db().changed(call.key(), sketch, KeyEvent.of(sketch.type(), call.command().name()));
  }

  public static void changedAndOk(Call call, Sketch sketch) {
    changed(call, sketch);
    call.reply().ok();
  }

  public static void replyFacts(RespWriter reply, Map<String, @Nullable Number> facts) {
    reply.map(facts.size());
    facts.forEach(
        (name, value) -> {
          reply.status(name);
          replyFact(reply, value);
        });
  }

  public static void replyFact(RespWriter reply, @Nullable Number value) {
    if (value == null) {
      reply.nullBulk();
    } else if (value instanceof Double) {
      reply.decimal(value.doubleValue());
    } else {
      reply.integer(value.longValue());
    }
  }

  /** An array with one reply for each argument after the key. */
  public static void replyEach(Call call, Consumer<Bytes> reply) {
    call.reply().array(call.size() - 2);
    call.argsFrom(2).forEach(reply);
  }

  /** A destination and counted sources. A wrong count is for the command to refuse. */
  public static void findMergedKeys(Bytes[] args, KeyFinder.Found found) {
    found.key(1, READS_AND_UPDATES);
    new KeySpec.Counted(2, READS).locate(args, position -> found.key(position, READS));
  }
}
