package dev.vesper.command.list;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.IndexRange;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Bulks;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.list.ListCursor;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.list.ListValue.End;
import dev.vesper.type.pack.ListPack;
import java.util.ArrayList;
import java.util.List;

/** Commands that add to, read and edit a list. */
public final class ListCommands {
  private static final KeyEvent HEAD_PUSHED = KeyEvent.of(ListValue.TYPE, "lpush");
  private static final KeyEvent TAIL_PUSHED = KeyEvent.of(ListValue.TYPE, "rpush");
  private static final KeyEvent INSERTED = KeyEvent.of(ListValue.TYPE, "linsert");
  private static final KeyEvent REPLACED = KeyEvent.of(ListValue.TYPE, "lset");
  private static final KeyEvent REMOVED = KeyEvent.of(ListValue.TYPE, "lrem");
  private static final KeyEvent TRIMMED = KeyEvent.of(ListValue.TYPE, "ltrim");

  private ListCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("list", Category.LIST);
    pusher(family, "lpush").runs(call -> push(call, End.HEAD, true), "Adds to the head of a list.");
    pusher(family, "rpush").runs(call -> push(call, End.TAIL, true), "Adds to the tail of a list.");
    pusher(family, "lpushx")
        .runs(call -> push(call, End.HEAD, false), "Adds to the head of a list that exists.");
    pusher(family, "rpushx")
        .runs(call -> push(call, End.TAIL, false), "Adds to the tail of a list that exists.");
    family
        .add("llen key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(call -> call.reply().integer(read(call).size()), "Returns a list's length.");
    family
        .add("lindex key index", 3, READONLY)
        .key(1, READS)
        .runs(ListCommands::index, "Returns the element at an index.");
    family
        .add("lrange key start stop", 4, READONLY)
        .key(1, READS)
        .runs(ListCommands::range, "Returns the elements between two indexes.");
    family
        .add("lpos key element [RANK rank] [COUNT count] [MAXLEN length]", -3, READONLY)
        .key(1, READS)
        .runs(ListCommands::position, "Returns where an element is.");
    family
        .add("linsert key <BEFORE | AFTER> pivot element", 5, WRITE, DENYOOM)
        .key(1, INSERTS)
        .runs(ListCommands::insert, "Adds an element beside another.");
    family
        .add("lset key index element", 4, WRITE, DENYOOM)
        .key(1, UPDATES)
        .runs(ListCommands::set, "Replaces the element at an index.");
    family
        .add("lrem key count element", 4, WRITE)
        .key(1, DELETES)
        .runs(ListCommands::remove, "Removes elements that equal the given one.");
    family
        .add("ltrim key start stop", 4, WRITE)
        .key(1, DELETES)
        .runs(ListCommands::trim, "Keeps only the elements between two indexes.");
    ListPopCommands.register(family);
  }

  private static Command.Builder pusher(CommandTable.Family family, String name) {
    return family
        .add(name + " key element [element ...]", -3, WRITE, DENYOOM, FAST)
        .key(1, INSERTS);
  }

  static KeyEvent pushed(End end) {
    return end == End.HEAD ? HEAD_PUSHED : TAIL_PUSHED;
  }

  private static ListValue read(Call call) {
    ListValue list = call.db().read(call.key(), ListValue.class);
    return list == null ? new ListValue() : list;
  }

  private static void push(Call call, End end, boolean create) {
    ListValue list = call.db().write(call.key(), ListValue.class, ListValue::new);
    if (create || !list.isVoid()) {
      for (int i = 2; i < call.size(); i++) {
        list.push(end, call.arg(i), call.limits());
      }
      call.reply().integer(list.size());
      call.db().changed(call.key(), list, pushed(end));
    } else {
      call.reply().integer(0);
    }
  }

  /** The index from the head, or -1 if it is outside the list. */
  private static long locate(ListValue list, long index) {
    long fromHead = index < 0 ? index + list.size() : index;
    return fromHead >= 0 && fromHead < list.size() ? fromHead : -1;
  }

  private static void index(Call call) {
    ListValue list = read(call);
    long index = list.isVoid() ? -1 : locate(list, call.integer(2));
    call.reply().bulkOrNull(index < 0 ? null : list.get(index));
  }

  private static void range(Call call) {
    long start = call.integer(2);
    long stop = call.integer(3);
    ListValue list = read(call);
    IndexRange range = IndexRange.of(start, stop, list.size());
    reply(call.reply(), list.cursor(range.from(), End.TAIL), range.size());
  }

  static void reply(RespWriter reply, ListCursor elements, long count) {
    reply.array(count);
    elements.visit(count, new Bulks(reply));
  }

  /** The elements from one end to the other. */
  static ListCursor from(End end, ListValue list) {
    return end == End.HEAD ? list.cursor(0, End.TAIL) : list.cursor(list.size() - 1, End.HEAD);
  }

  private static void position(Call call) {
    long rank = 1;
    long count = -1;
    long maxLength = 0;
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (options.take("rank", 1)) {
        rank = Arguments.integer(options.next(), -Long.MAX_VALUE, Long.MAX_VALUE);
        if (rank == 0) {
          throw error(
              "RANK can't be zero: use 1 to start from the first match, 2 from the second ... or use negative to start from the end of the list");
        }
      } else if (options.take("count", 1)) {
        count = Arguments.integer(options.next(), 0, Long.MAX_VALUE, "COUNT can't be negative");
      } else if (options.take("maxlen", 1)) {
        maxLength =
            Arguments.integer(options.next(), 0, Long.MAX_VALUE, "MAXLEN can't be negative");
      } else {
        throw CommandException.syntax();
      }
    }
    List<Long> found =
        find(new Allowance(call), read(call), call.arg(2), rank, Math.abs(count), maxLength);
    if (count >= 0) {
      call.reply().array(found.size());
    } else if (found.isEmpty()) {
      call.reply().nullBulk();
    }
    found.forEach(call.reply()::integer);
  }

  /** A count or length of zero is no limit. */
  private static List<Long> find(
      Meter meter, ListValue list, Bytes element, long rank, long count, long maxLength) {
    List<Long> found = new ArrayList<>();
    ListPack.Needle needle = ListPack.Needle.of(element);
    ListCursor elements = from(rank > 0 ? End.HEAD : End.TAIL, list);
    long length = maxLength == 0 ? list.size() : Math.min(maxLength, list.size());
    long matches = 0;
    for (long i = 0; i < length && (count == 0 || found.size() < count); i++) {
      i += elements.passUntil(needle, length - i);
      if (i < length && ++matches >= Math.abs(rank)) {
        meter.require(Allowance.ITEM_BYTES / 2);
        found.add(rank > 0 ? i : list.size() - 1 - i);
      }
    }
    return found;
  }

  private static void insert(Call call) {
    boolean before = call.arg(2).is("before");
    if (!before && !call.arg(2).is("after")) {
      throw CommandException.syntax();
    }
    ListValue list = call.db().write(call.key(), ListValue.class);
    if (list == null) {
      call.reply().integer(0);
    } else if (list.insert(call.arg(3), before ? End.HEAD : End.TAIL, call.arg(4), call.limits())) {
      call.reply().integer(list.size());
      call.db().changed(call.key(), list, INSERTED);
    } else {
      call.reply().integer(-1);
    }
  }

  private static void set(Call call) {
    ListValue list = call.db().write(call.key(), ListValue.class);
    if (list == null) {
      throw CommandException.noSuchKey();
    }
    long index = locate(list, call.integer(2));
    if (index < 0) {
      throw error("index out of range");
    }
    list.set(index, call.arg(3), call.limits());
    call.db().changed(call.key(), list, REPLACED);
    call.reply().ok();
  }

  private static void remove(Call call) {
    long count = Arguments.integer(call.arg(2), -Long.MAX_VALUE, Long.MAX_VALUE);
    ListValue list = call.db().write(call.key(), ListValue.class, ListValue::new);
    long limit = count == 0 ? Long.MAX_VALUE : Math.abs(count);
    long removed = list.remove(call.arg(3), count < 0 ? End.TAIL : End.HEAD, limit, call.limits());
    if (removed > 0) {
      call.db().changed(call.key(), list, REMOVED);
    }
    call.reply().integer(removed);
  }

  private static void trim(Call call) {
    long start = call.integer(2);
    long stop = call.integer(3);
    ListValue list = call.db().write(call.key(), ListValue.class);
    if (list != null) {
      IndexRange kept = IndexRange.of(start, stop, list.size());
      list.drop(End.TAIL, list.size() - kept.to(), call.limits());
      list.drop(End.HEAD, kept.from(), call.limits());
      call.db().changed(call.key(), list, TRIMMED);
    }
    call.reply().ok();
  }
}
