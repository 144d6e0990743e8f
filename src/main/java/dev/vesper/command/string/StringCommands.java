package dev.vesper.command.string;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.CREATES;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.Prefetch;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands that read and write whole strings. */
public final class StringCommands {
  static final KeyEvent SET = KeyEvent.of(StringValue.TYPE, "set");

  private StringCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("string", Category.STRING);
    family
        .add("get key", 2, READONLY, FAST)
        .key(1, READS)
        .runs(StringCommands::get, "Returns a string.");
    family
        .add("getdel key", 2, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .runs(StringCommands::getDel, "Returns a string and removes its key.");
    family
        .add("getset key value", 3, WRITE, DENYOOM, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(StringCommands::getSet, "Sets a string and returns the one before.");
    family
        .add("setnx key value", 3, WRITE, DENYOOM, FAST)
        .key(1, CREATES)
        .runs(StringCommands::setNx, "Sets a string if its key is missing.");
    family
        .add("mget key [key ...]", -2, READONLY, FAST)
        .keys(1, -1, READS)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.BY_KEY)
        .runs(StringCommands::mget, "Returns several strings.");
    family
        .add("mset key value [key value ...]", -3, WRITE, DENYOOM)
        .keys(new KeySpec.Range(1, -1, 2, OVERWRITES))
        .routed(RequestPolicy.OWNERS, ResponsePolicy.FIRST)
        .runs(StringCommands::mset, "Sets several strings.");
    family
        .add("msetnx key value [key value ...]", -3, WRITE, DENYOOM)
        .keys(new KeySpec.Range(1, -1, 2, CREATES))
        .runs(StringCommands::msetNx, "Sets several strings if all their keys are missing.");
    SetCommands.register(family);
    Comparison.register(family);
    CounterCommands.register(family);
    BoundedIncrement.register(family);
    SubstringCommands.register(family);
    LcsCommand.register(family);
  }

  private static void get(Call call) {
    replyWithValue(call);
  }

  /** Replies with the first key's string or with null, and returns it. */
  static @Nullable StringValue replyWithValue(Call call) {
    StringValue value = call.db().read(call.key(), StringValue.class);
    if (value == null) {
      call.reply().nullBulk();
    } else {
      call.reply().bulk(value.bytes());
    }
    return value;
  }

  private static void getDel(Call call) {
    if (replyWithValue(call) != null) {
      call.db().delete(call.key(), KeyEvent.DEL);
      call.effect(Bytes.of("DEL"), call.key());
    }
  }

  private static void getSet(Call call) {
    replyWithValue(call);
    set(call, 1);
  }

  private static void setNx(Call call) {
    boolean missing = !call.db().contains(call.key());
    if (missing) {
      set(call, 1);
    }
    call.reply().flag(missing);
  }

  private static void mget(Call call) {
    Database db = call.db();
    call.reply().array(call.size() - 1);
    for (int i = 1; i < call.size(); i++) {
      if (i % Prefetch.WINDOW == 1) {
        prefetch(db, call.args(i, Math.min(call.size(), i + Prefetch.WINDOW)));
      }
      call.reply().bulkOrNull(db.read(call.arg(i)) instanceof StringValue s ? s.bytes() : null);
    }
  }

  private static void prefetch(Database db, List<Bytes> keys) {
    Prefetch prefetch = db.prefetch(keys.size());
    keys.forEach(prefetch::add);
    prefetch.run();
  }

  private static void mset(Call call) {
    requirePairs(call);
    setAll(call);
    call.reply().ok();
  }

  private static void msetNx(Call call) {
    requirePairs(call);
    for (int i = 1; i < call.size(); i += 2) {
      if (call.db().contains(call.arg(i))) {
        call.reply().flag(false);
        return;
      }
    }
    setAll(call);
    call.reply().flag(true);
  }

  private static void requirePairs(Call call) {
    if (call.size() % 2 == 0) {
      throw CommandException.arity(call.command());
    }
  }

  private static void setAll(Call call) {
    for (int i = 1; i < call.size(); i += 2) {
      set(call, i);
    }
  }

  /** Sets the key at this position to the word after it. */
  private static void set(Call call, int position) {
    call.db().put(call.arg(position), StringValue.of(call.arg(position + 1)), Value.NEVER, SET);
  }
}
