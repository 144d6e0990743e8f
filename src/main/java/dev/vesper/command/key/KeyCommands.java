package dev.vesper.command.key;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.CREATES;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;
import static dev.vesper.command.spec.KeyAccess.REMOVES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.StrayKeys;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.type.Value;
import java.util.function.Predicate;

/** Commands that remove, rename, copy and ask about keys of any type. */
public final class KeyCommands {
  private static final KeyEvent RENAMED_FROM = new KeyEvent('g', "rename_from");
  private static final KeyEvent RENAMED_TO = new KeyEvent('g', "rename_to");
  private static final KeyEvent MOVED_FROM = new KeyEvent('g', "move_from");
  private static final KeyEvent MOVED_TO = new KeyEvent('g', "move_to");
  private static final KeyEvent COPIED_TO = new KeyEvent('g', "copy_to");

  private KeyCommands() {}

  public static void register(
      CommandTable table, Keyspace keyspace, StrayKeys strays, ValueFormats formats) {
    CommandTable.Family family = table.family("generic", Category.KEYSPACE);
    family
        .add("del key [key ...]", -2, WRITE)
        .keys(1, -1, REMOVES)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.SUM)
        .runs(KeyCommands::del, "Removes keys.");
    family
        .add("delete key [key ...]", -2, WRITE)
        .keys(1, -1, REMOVES)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.SUM)
        .runs(KeyCommands::delete, "Another name for DEL, which Redis does not have.");
    family
        .add("unlink key [key ...]", -2, WRITE, FAST)
        .keys(1, -1, REMOVES)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.SUM)
        .runs(KeyCommands::del, "Removes keys. Like DEL, it never waits for memory to be freed.");
    family
        .add("exists key [key ...]", -2, READONLY, FAST)
        .keys(1, -1, INSPECTS)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.SUM)
        .runs(
            call -> count(call, key -> call.db().inspect(key) != null),
            "Counts the keys that exist.");
    family
        .add("touch key [key ...]", -2, READONLY, FAST)
        .keys(1, -1, INSPECTS)
        .routed(RequestPolicy.OWNERS, ResponsePolicy.SUM)
        .runs(KeyCommands::touch, "Marks keys as just used.");
    family
        .add("type key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(KeyCommands::type, "Returns the type of a key's value.");
    family
        .add("rename key newkey", 3, WRITE)
        .key(1, READS_AND_DELETES)
        .key(2, OVERWRITES)
        .runs(KeyCommands::rename, "Renames a key, over any key of the new name.");
    family
        .add("renamenx key newkey", 3, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .key(2, CREATES)
        .runs(
            call -> call.reply().flag(rename(call, false)),
            "Renames a key if the new name is free.");
    family
        .add("move key db", 3, WRITE, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(KeyCommands::move, "Moves a key to another database.");
    family
        .add("copy source destination [DB destination-db] [REPLACE]", -3, WRITE, DENYOOM)
        .key(1, READS)
        .key(2, OVERWRITES)
        .runs(KeyCommands::copy, "Copies a key.");
    ExpiryCommands.register(family);
    new DatabaseCommands(keyspace, strays).register(table);
    new DumpCommands(formats).register(family);
    ObjectCommands.register(family);
  }

  private static void del(Call call) {
    count(call, key -> call.db().delete(key, KeyEvent.DEL));
  }

  private static void delete(Call call) {
    if (count(call, key -> call.db().delete(key, KeyEvent.DEL)) > 0) {
      Bytes[] effect = call.copyOfArgs();
      effect[0] = Bytes.of("DEL");
      call.effect(effect);
    }
  }

  /** Replies with the number of keys for which the action is true. */
  private static int count(Call call, Predicate<Bytes> action) {
    int count = 0;
    for (int i = 1; i < call.size(); i++) {
      count += action.test(call.arg(i)) ? 1 : 0;
    }
    call.reply().integer(count);
    return count;
  }

  private static void touch(Call call) {
    // It does its job even after CLIENT NO-TOUCH.
    Database db = call.db().as(Database.View.NORMAL);
    count(call, key -> db.read(key) != null);
  }

  private static void type(Call call) {
    Value value = call.db().inspect(call.key());
    call.reply().status(value == null ? "none" : value.type().label());
  }

  private static void rename(Call call) {
    rename(call, true);
    call.reply().ok();
  }

  private static boolean rename(Call call, boolean replace) {
    Database db = call.db();
    Bytes target = call.arg(2);
    if (!db.contains(call.key())) {
      throw CommandException.noSuchKey();
    }
    if (target.equals(call.key()) || (!replace && db.contains(target))) {
      return false;
    }
    db.move(call.key(), db, target, RENAMED_FROM, RENAMED_TO);
    return true;
  }

  private static void move(Call call) {
    Database target = Arguments.database(call, call.arg(2));
    requireDifferent(call, target, call.key());
    boolean allowed = call.db().contains(call.key()) && !target.contains(call.key());
    if (allowed) {
      call.db().move(call.key(), target, call.key(), MOVED_FROM, MOVED_TO);
    }
    call.reply().flag(allowed);
  }

  private static void copy(Call call) {
    Database target = call.db();
    boolean replace = false;
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (options.take("replace")) {
        replace = true;
      } else if (options.take("db", 1)) {
        target = Arguments.database(call, options.next());
      } else {
        throw CommandException.syntax();
      }
    }
    Bytes name = call.arg(2);
    requireDifferent(call, target, name);
    Value value = call.db().read(call.key());
    if (value == null || (!replace && target.contains(name))) {
      call.reply().flag(false);
      return;
    }
    // The copy shares a large value's nodes at first, and can come to have its own.
    call.reserve(call.db().memoryUsage(call.key()));
    call.db().copy(call.key(), target, name, COPIED_TO);
    call.reply().flag(true);
  }

  private static void requireDifferent(Call call, Database target, Bytes name) {
    if (target.index() == call.db().index() && name.equals(call.key())) {
      throw error("source and destination objects are the same");
    }
  }
}
