package dev.vesper.command.list;

import static dev.vesper.command.Flag.BLOCKING;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.common.Pops;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Heap;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.list.ListValue.End;

/** Commands that take from an end of a list, and may wait for something to take. */
final class ListPopCommands {
  private static final KeyEvent HEAD_POPPED = KeyEvent.of(ListValue.TYPE, "lpop");
  private static final KeyEvent TAIL_POPPED = KeyEvent.of(ListValue.TYPE, "rpop");
  private static final String ENDS = " <LEFT | RIGHT> <LEFT | RIGHT>";
  private static final String MANY = " numkeys key [key ...] <LEFT | RIGHT> [COUNT count]";
  private static final Pops<ListValue> POPS =
      new Pops<>(ListValue.class, ListValue.TYPE, "left", "right", ListPopCommands::multiPop);

  private ListPopCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add("lpop key [count]", -2, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .runs(call -> pop(call, End.HEAD), "Takes from the head of a list.");
    family
        .add("rpop key [count]", -2, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .runs(call -> pop(call, End.TAIL), "Takes from the tail of a list.");
    family
        .add("blpop key [key ...] timeout", -3, WRITE, BLOCKING)
        .keys(1, -2, READS_AND_DELETES)
        .runs(call -> blockingPop(call, End.HEAD), "Takes the head of a list, or waits for one.");
    family
        .add("brpop key [key ...] timeout", -3, WRITE, BLOCKING)
        .keys(1, -2, READS_AND_DELETES)
        .runs(call -> blockingPop(call, End.TAIL), "Takes the tail of a list, or waits for one.");
    family
        .add("lmpop" + MANY, -4, WRITE)
        .keys(new KeySpec.Counted(1, READS_AND_DELETES))
        .runs(POPS::multiPop, "Takes from the first list that exists.");
    family
        .add("blmpop timeout" + MANY, -5, WRITE, BLOCKING)
        .keys(new KeySpec.Counted(2, READS_AND_DELETES))
        .runs(POPS::blockingMultiPop, "Takes from the first list that exists, or waits.");
    mover(family.add("lmove source destination" + ENDS, 5, WRITE, DENYOOM))
        .runs(
            call -> move(call, end(call.arg(3)), end(call.arg(4))),
            "Moves an element from one list to another.");
    mover(family.add("rpoplpush source destination", 3, WRITE, DENYOOM))
        .runs(call -> move(call, End.TAIL, End.HEAD), "Moves a list's tail to another's head.");
    mover(family.add("blmove source destination" + ENDS + " timeout", 6, WRITE, DENYOOM, BLOCKING))
        .runs(
            call -> blockingMove(call, end(call.arg(3)), end(call.arg(4))),
            "Moves an element from one list to another, or waits for one.");
    mover(family.add("brpoplpush source destination timeout", 4, WRITE, DENYOOM, BLOCKING))
        .runs(
            call -> blockingMove(call, End.TAIL, End.HEAD),
            "Moves a list's tail to another's head, or waits for one.");
  }

  private static Command.Builder mover(Command.Builder command) {
    return command.key(1, READS_AND_DELETES).key(2, INSERTS);
  }

  private static End end(Bytes word) {
    if (!word.is("left") && !word.is("right")) {
      throw CommandException.syntax();
    }
    return word.is("left") ? End.HEAD : End.TAIL;
  }

  private static String nameOf(End end) {
    return end == End.HEAD ? "LEFT" : "RIGHT";
  }

  private static KeyEvent popped(End end) {
    return end == End.HEAD ? HEAD_POPPED : TAIL_POPPED;
  }

  private static Effect popEffect(End end, Bytes key) {
    return Effect.of(end == End.HEAD ? "LPOP" : "RPOP").and(key);
  }

  private static void pop(Call call, End end) {
    if (call.size() > 3) {
      throw CommandException.arity(call.command());
    }
    boolean counted = call.size() == 3;
    long count = counted ? Arguments.count(call.arg(2)) : 1;
    ListValue list = call.db().write(call.key(), ListValue.class);
    if (list == null && counted) {
      call.reply().nullArray();
    } else if (list == null) {
      call.reply().nullBulk();
    } else if (counted) {
      takeMany(call, call.key(), list, end, Math.min(count, list.size()));
    } else {
      takeOne(call, call.key(), list, end);
    }
  }

  private static void takeOne(Call call, Bytes key, ListValue list, End end) {
    call.reply().bulk(list.get(end == End.HEAD ? 0 : list.size() - 1));
    list.drop(end, 1, call.limits());
    call.db().changed(key, list, popped(end));
  }

  private static void takeMany(Call call, Bytes key, ListValue list, End end, long count) {
    ListCommands.reply(call.reply(), ListCommands.from(end, list), count);
    if (count > 0) {
      list.drop(end, count, call.limits());
      call.db().changed(key, list, popped(end));
    }
  }

  private static void blockingPop(Call call, End end) {
    POPS.blockingPop(
        call,
        (key, list) -> {
          call.reply().array(2);
          call.reply().bulk(key);
          takeOne(call, key, list, end);
          popEffect(end, key).emit(call);
        });
  }

  private static void multiPop(Call call, Bytes key, ListValue list, boolean left, long most) {
    End end = left ? End.HEAD : End.TAIL;
    long count = Math.min(most, list.size());
    takeMany(call, key, list, end, count);
    popEffect(end, key).and(count).emit(call);
  }

  private static void move(Call call, End from, End to) {
    Database db = call.db();
    Bytes targetKey = call.arg(2);
    ListValue source = db.write(call.key(), ListValue.class);
    if (source == null) {
      call.reply().nullBulk();
      return;
    }
    Bytes view = source.get(from == End.HEAD ? 0 : source.size() - 1);
    // One copy to carry, and one in the target.
    call.reserve(view.length() > Budget.SMALL ? 2 * Heap.footprint(view.length()) : 0);
    Bytes element = view.copy();
    ListValue target = db.write(targetKey, ListValue.class, ListValue::new);
    call.reply().bulk(element);
    if (targetKey.equals(call.key())) {
      target.drop(from, 1, call.limits());
      target.push(to, element, call.limits());
      db.changed(targetKey, target, ListCommands.pushed(to));
      db.announce(targetKey, popped(from));
    } else {
      target.push(to, element, call.limits());
      db.changed(targetKey, target, ListCommands.pushed(to));
      source.drop(from, 1, call.limits());
      db.changed(call.key(), source, popped(from));
      db.countAsOneChange();
    }
  }

  private static void blockingMove(Call call, End from, End to) {
    long deadline = Arguments.deadlineInSeconds(call.arg(call.size() - 1), call.now());
    if (call.db().contains(call.key())) {
      move(call, from, to);
      Effect.of("LMOVE").and(call.args(1, 3)).and(nameOf(from)).and(nameOf(to)).emit(call);
    } else if (call.isNested()) {
      call.reply().nullBulk();
    } else {
      POPS.await(call, call.args(1, 2), deadline);
    }
  }
}
