package dev.vesper.command.hyperloglog;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_CACHES;
import static dev.vesper.command.spec.KeyAccess.READS_AND_INSERTS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Handler;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.string.HyperLogLog;
import dev.vesper.type.string.Registers;
import dev.vesper.type.string.StringValue;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands on strings that hold a {@link HyperLogLog}. */
public final class HyperLogLogCommands {
  private static final KeyEvent ADDED = KeyEvent.of(StringValue.TYPE, "pfadd");
  private static final int SELF_TEST_ELEMENTS = 1_000_000;

  /** A handler that may come upon damaged registers. */
  private interface Decoding {
    void run(Call call) throws MalformedValueException;
  }

  private static final KeyEvent COUNT_CACHED = new KeyEvent(KeyEvent.UNANNOUNCED, "pfcount");

  private HyperLogLogCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("hyperloglog", Category.HYPERLOGLOG);
    family
        .add("pfadd key [element ...]", -2, WRITE, DENYOOM, FAST)
        .key(1, INSERTS)
        .runs(checked(HyperLogLogCommands::add), "Adds elements to a HyperLogLog.");
    family
        .add("pfcount key [key ...]", -2, READONLY, Flag.MAY_REPLICATE)
        .keys(1, -1, READS_AND_CACHES)
        .runs(
            checked(HyperLogLogCommands::count),
            "Estimates how many distinct elements were added.");
    family
        .add("pfmerge destination [source ...]", -2, WRITE, DENYOOM)
        .key(1, READS_AND_INSERTS)
        .keys(2, -1, READS)
        .runs(checked(HyperLogLogCommands::merge), "Adds HyperLogLogs to another.");
    family
        .add("pfdebug <GETREG | DECODE | ENCODING | TODENSE> key", 3, WRITE, DENYOOM, ADMIN)
        .key(2, READS_AND_CACHES)
        .runs(checked(HyperLogLogCommands::debug), "Shows or changes how a HyperLogLog is stored.");
    family
        .add("pfselftest", 1, ADMIN)
        .runs(checked(HyperLogLogCommands::selfTest), "Checks the accuracy of both encodings.");
  }

  private static Handler checked(Decoding handler) {
    return call -> {
      try {
        handler.run(call);
      } catch (MalformedValueException e) {
        throw new CommandException(ErrorCode.INVALIDOBJ, "Corrupted HLL object detected");
      }
    };
  }

  private static HyperLogLog open(@Nullable StringValue string) {
    HyperLogLog sketch = string == null ? new HyperLogLog() : HyperLogLog.open(string);
    if (sketch == null) {
      throw new CommandException(
          ErrorCode.WRONGTYPE, "Key is not a valid HyperLogLog string value.");
    }
    return sketch;
  }

  private static long sparseLimit(Call call) {
    return call.config().get(DataSettings.HLL_SPARSE_MAX_BYTES);
  }

  private static void add(Call call) throws MalformedValueException {
    StringValue old = call.db().write(call.key(), StringValue.class);
    HyperLogLog sketch = open(old);
    boolean changed = sketch.add(call.argsFrom(2), sparseLimit(call)) || old == null;
    if (changed) {
      sketch.invalidateCache();
      call.db().changed(call.key(), sketch.string(), ADDED);
    }
    call.reply().flag(changed);
  }

  /** Merges the keys into the registers, and tells whether any of them is dense. */
  private static boolean gather(Call call, Registers registers) throws MalformedValueException {
    boolean dense = false;
    for (Bytes key : call.argsFrom(1)) {
      HyperLogLog sketch = open(call.db().read(key, StringValue.class));
      sketch.mergeInto(registers);
      dense |= sketch.isDense();
    }
    return dense;
  }

  private static void count(Call call) throws MalformedValueException {
    if (call.size() > 2) {
      Registers registers = new Registers();
      gather(call, registers);
      call.reply().integer(registers.estimate());
      return;
    }
    long count = open(call.db().read(call.key(), StringValue.class)).cachedCount();
    if (count < 0) {
      HyperLogLog sketch = open(call.db().write(call.key(), StringValue.class));
      count = sketch.registers().estimate();
      sketch.cacheCount(count);
      call.db().changed(call.key(), sketch.string(), COUNT_CACHED);
    }
    call.reply().integer(count);
  }

  private static void merge(Call call) throws MalformedValueException {
    Registers registers = new Registers();
    boolean dense = gather(call, registers);
    HyperLogLog target = open(call.db().write(call.key(), StringValue.class));
    if (dense) {
      target.makeDense();
    }
    target.raiseTo(registers, sparseLimit(call));
    target.invalidateCache();
    call.db().changed(call.key(), target.string(), ADDED);
    call.reply().ok();
  }

  private static void debug(Call call) throws MalformedValueException {
    StringValue string = call.db().write(call.arg(2), StringValue.class);
    if (string == null) {
      throw error("The specified key does not exist");
    }
    HyperLogLog sketch = open(string);
    Bytes action = call.arg(1);
    if (action.is("getreg")) {
      call.reply().array(HyperLogLog.REGISTERS);
      for (byte register : sketch.registers().toArray()) {
        call.reply().integer(register);
      }
      makeDense(call, sketch);
    } else if (action.is("todense")) {
      call.reply().flag(!sketch.isDense());
      makeDense(call, sketch);
    } else if (action.is("encoding")) {
      call.reply().status(sketch.isDense() ? "dense" : "sparse");
    } else if (!action.is("decode")) {
      throw error("Unknown PFDEBUG subcommand '" + CommandException.clip(action) + "'");
    } else if (sketch.isDense()) {
      throw error("HLL encoding is not sparse");
    } else {
      call.reply().bulk(sketch.describeRuns());
    }
  }

  private static void makeDense(Call call, HyperLogLog sketch) throws MalformedValueException {
    if (!sketch.isDense()) {
      sketch.makeDense();
      call.db().changedQuietly(call.arg(2), sketch.string());
    }
  }

  /** At each power of ten, both encodings must agree and be within six standard errors. */
  private static void selfTest(Call call) throws MalformedValueException {
    HyperLogLog sparse = new HyperLogLog();
    HyperLogLog dense = new HyperLogLog();
    dense.makeDense();
    double tolerance = 6 * 1.04 / Math.sqrt(HyperLogLog.REGISTERS);
    long limit = sparseLimit(call);
    for (long added = 1, checkpoint = 1; added <= SELF_TEST_ELEMENTS; added++) {
      List<Bytes> element = List.of(Bytes.of(added));
      sparse.add(element, limit);
      dense.add(element, limit);
      if (added == checkpoint) {
        checkpoint *= 10;
        Registers registers = dense.registers();
        long miss = Math.abs(registers.estimate() - added);
        if (!Arrays.equals(registers.toArray(), sparse.registers().toArray())
            || miss > Math.ceil(tolerance * added)) {
          throw new CommandException(
              ErrorCode.TESTFAILED, "wrong estimate after " + added + " elements");
        }
      }
    }
    call.reply().ok();
  }
}
