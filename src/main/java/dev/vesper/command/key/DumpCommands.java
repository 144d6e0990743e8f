package dev.vesper.command.key;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ASKING;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.TimeForm;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbException;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.type.Value;

/** Commands that turn a value into Redis's serialised form and back. */
public final class DumpCommands {
  private static final KeyEvent RESTORED = new KeyEvent('g', "restore");
  private static final String SYNTAX =
      " key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency]";

  private final ValueFormats formats;

  DumpCommands(ValueFormats formats) {
    this.formats = formats;
  }

  void register(CommandTable.Family family) {
    family
        .add("dump key", 2, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(this::dump, "Serialises a value.");
    family
        .add("restore" + SYNTAX, -4, WRITE, DENYOOM)
        .category(Category.DANGEROUS)
        .key(1, OVERWRITES)
        .runs(this::restore, "Makes a key from what DUMP gave.");
    family
        .add("restore-asking" + SYNTAX, -4, WRITE, DENYOOM, ASKING)
        .category(Category.DANGEROUS)
        .key(1, OVERWRITES)
        .runs(this::restore, "RESTORE, as Redis Cluster sends it.");
  }

  /** A value as DUMP gives it, in the oldest version that the settings and the value allow. */
  public static Bytes payload(Call call, ValueFormats formats, Value value) {
    int version = call.config().get(PersistenceSettings.RDB_VERSION);
    return DumpPayload.encode(
        formats.of(value),
        value,
        version == 0 ? RdbWriter.PORTABLE_VERSION : version,
        new Allowance(call));
  }

  private void dump(Call call) {
    Value value = call.db().read(call.key());
    call.reply().bulkOrNull(value == null ? null : payload(call, formats, value));
  }

  private void restore(Call call) {
    boolean replace = false;
    TimeForm form = TimeForm.MILLIS;
    long idle = -1;
    long frequency = -1;
    for (Options options = Options.of(call, 4); options.hasNext(); ) {
      if (options.take("replace")) {
        replace = true;
      } else if (options.take("absttl")) {
        form = TimeForm.UNIX_MILLIS;
      } else if (frequency < 0 && options.take("idletime", 1)) {
        idle =
            within(options.nextInteger(), Long.MAX_VALUE, "Invalid IDLETIME value, must be >= 0");
      } else if (idle < 0 && options.take("freq", 1)) {
        frequency =
            within(options.nextInteger(), 255, "Invalid FREQ value, must be >= 0 and <= 255");
      } else {
        throw CommandException.syntax();
      }
    }
    if (!replace && call.db().contains(call.key())) {
      throw new CommandException(ErrorCode.BUSYKEY, "Target key name already exists.");
    }
    long ttl = within(call.integer(2), Long.MAX_VALUE, "Invalid TTL value, must be >= 0");
    Value value = decode(call);
    long expireAt;
    try {
      expireAt = ttl == 0 ? Value.NEVER : form.toUnixMillis(ttl, call);
    } catch (CommandException e) {
      value.release();
      throw e;
    }
    if (!call.db().isDueAtOnce(expireAt)) {
      store(call, value, expireAt, idle, frequency);
    } else {
      value.release();
      if (call.db().delete(call.key(), KeyEvent.DEL)) {
        call.effect(Bytes.of("DEL"), call.key());
      }
    }
    call.reply().ok();
  }

  private static void store(Call call, Value value, long expireAt, long idle, long frequency) {
    Bytes time = Bytes.of(expireAt == Value.NEVER ? 0 : expireAt);
    call.db().put(call.key(), value, expireAt, RESTORED);
    call.effect(
        Bytes.of("RESTORE"),
        call.key(),
        time,
        call.arg(3),
        Bytes.of("REPLACE"),
        Bytes.of("ABSTTL"));
    if (call.db().contains(call.key())) {
      call.db().setHistory(call.key(), idle, frequency);
    }
  }

  private static long within(long value, long max, String error) {
    if (value < 0 || value > max) {
      throw error(error);
    }
    return value;
  }

  private Value decode(Call call) {
    try {
      return DumpPayload.decode(formats, call.arg(3), call.limits(), true, new Allowance(call));
    } catch (DumpPayload.BadFooterException e) {
      throw error("DUMP payload version or checksum are wrong");
    } catch (RdbException e) {
      throw error("Bad data format");
    }
  }
}
