package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Counts;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands on the entries of a stream. */
public final class StreamCommands {
  private static final KeyEvent ADDED = KeyEvent.of(StreamValue.TYPE, "xadd");
  private static final KeyEvent TRIMMED = KeyEvent.of(StreamValue.TYPE, "xtrim");
  static final KeyEvent DELETED = KeyEvent.of(StreamValue.TYPE, "xdel");
  private static final KeyEvent ID_SET = KeyEvent.of(StreamValue.TYPE, "xsetid");
  private static final String TRIM = "<MAXLEN | MINID> [= | ~] threshold [LIMIT count]";

  private StreamCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("stream", Category.STREAM);
    family
        .add(
            "xadd key [NOMKSTREAM] "
                + References.SYNTAX
                + " "
                + Idempotence.SYNTAX
                + " ["
                + TRIM
                + "] <* | id> field value [field value ...]",
            -5,
            WRITE,
            DENYOOM,
            FAST)
        .key(1, UPDATES)
        .tips(Tip.NONDETERMINISTIC)
        .runs(StreamCommands::add, "Adds an entry to a stream.");
    family
        .add("xtrim key " + TRIM + " " + References.SYNTAX, -4, WRITE)
        .key(1, DELETES)
        .tips(Tip.NONDETERMINISTIC)
        .runs(StreamCommands::trim, "Removes a stream's oldest entries.");
    family
        .add("xdel key id [id ...]", -3, WRITE, FAST)
        .key(1, DELETES)
        .runs(StreamCommands::delete, "Removes entries by id.");
    family
        .add("xsetid key last-id [ENTRIESADDED count] [MAXDELETEDID id]", -3, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(StreamCommands::setId, "Sets a stream's last id and its counters.");
    family
        .add("xlen key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(StreamCommands::length, "Returns how many entries a stream has.");
    family
        .add("xrange key start end [COUNT count]", -4, READONLY)
        .key(1, READS)
        .runs(call -> range(call, false), "Returns the entries between two ids.");
    family
        .add("xrevrange key end start [COUNT count]", -4, READONLY)
        .key(1, READS)
        .runs(call -> range(call, true), "Returns the entries between two ids, last first.");
    DeleteCommands.register(family);
    Idempotence.register(family);
    ReleaseCommand.register(family);
    StreamRead.register(family);
    GroupCommands.register(family);
    PendingCommands.register(family);
    ClaimCommands.register(family);
    StreamInfoCommands.register(family);
  }

  private static void add(Call call) {
    TrimOptions trim = new TrimOptions(call);
    Idempotence once = new Idempotence();
    boolean create = true;
    Options options = Options.of(call, 2);
    while (true) {
      if (options.take("nomkstream")) {
        create = false;
      } else if (options.hasNext() && call.arg(options.position()).is("*")) {
        break;
      } else if (!trim.take(options) && !once.take(options)) {
        break;
      }
    }
    Bytes word = options.hasNext() ? options.next() : Bytes.of("*");
    boolean nextSequence =
        word.length() > 2
            && word.indexOf('-', 0) == word.length() - 2
            && word.at(word.length() - 1) == '*';
    StreamId given =
        word.is("*")
            ? null
            : StreamIds.exact(nextSequence ? word.slice(0, word.length() - 2) : word);
    if (given != null && once.isAsked() && !call.session().isInternal()) {
      throw error("syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs");
    }
    trim.check(false);
    if (!options.hasNext() || options.remaining() % 2 != 0) {
      throw CommandException.arity(call.command());
    } else if (!nextSequence && StreamId.MIN.equals(given)) {
      throw error("The ID specified in XADD must be greater than 0-0");
    }
    StreamValue stream = call.db().write(call.key(), StreamValue.class);
    if (stream == null && !create) {
      call.reply().nullBulk();
      return;
    } else if (stream == null) {
      stream = new StreamValue();
    }
    List<Bytes> fields = call.argsFrom(options.position());
    if (!once.refusesDuplicate(call, stream, fields, given != null)) {
      append(call, stream, chooseId(stream, given, nextSequence, call.now()), fields, trim, once);
    }
  }

  private static StreamId chooseId(
      StreamValue stream, @Nullable StreamId given, boolean nextSequence, long now) {
    StreamId last = stream.lastId();
    StreamId automatic = stream.nextId(now);
    if (automatic == null) {
      throw error("The stream has exhausted the last possible ID, unable to add more items");
    } else if (given == null) {
      return automatic;
    }
    StreamId id =
        nextSequence && given.millis() == last.millis()
            ? new StreamId(last.millis(), last.sequence() + 1)
            : given;
    if (!id.isAfter(last)) {
      throw error("The ID specified in XADD is equal or smaller than the target stream top item");
    }
    return id;
  }

  private static void append(
      Call call,
      StreamValue stream,
      StreamId id,
      List<Bytes> fields,
      TrimOptions trim,
      Idempotence once) {
    stream.append(id, fields, call.limits());
    once.added(call, stream, id);
    boolean trimmed = trim.trim(stream, call.limits()) > 0;
    call.db().changed(call.key(), stream, ADDED);
    if (trimmed) {
      call.db().announce(call.key(), TRIMMED);
    }
    Bytes text = id.format();
    if (call.sinkCount() > 0) {
      Effect effect = Effect.of("XADD").and(call.key()).and(once.words());
      (trimmed ? trim.describe(effect, stream) : effect).and(text).and(fields).emit(call);
      trim.emitAcknowledgements();
    }
    call.reply().bulk(text);
  }

  private static void trim(Call call) {
    TrimOptions trim = new TrimOptions(call);
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (!trim.take(options)) {
        throw CommandException.syntax();
      }
    }
    trim.check(true);
    StreamValue stream = call.db().write(call.key(), StreamValue.class, StreamValue::new);
    long removed = trim.trim(stream, call.limits());
    if (removed > 0) {
      call.db().changed(call.key(), stream, TRIMMED);
      trim.describe(Effect.of("XTRIM").and(call.key()), stream).emit(call);
      trim.emitAcknowledgements();
    }
    call.reply().integer(removed);
  }

  private static void delete(Call call) {
    StreamValue stream = call.db().write(call.key(), StreamValue.class);
    int removed = 0;
    if (stream != null) {
      for (StreamId id : StreamIds.allExact(call.argsFrom(2))) {
        removed += stream.delete(id) ? 1 : 0;
      }
      if (removed > 0) {
        call.db().changed(call.key(), stream, DELETED);
      }
    }
    call.reply().integer(removed);
  }

  private static void setId(Call call) {
    StreamId id = StreamIds.exact(call.arg(2));
    // Redis 7.0 lets the last id fall below a deleted one, and its count of entries overflow.
    boolean strict = !call.session().isInternal();
    long added = -1;
    StreamId maxDeleted = StreamId.MIN;
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (options.take("entriesadded", 1)) {
        added = options.nextInteger();
        if (added < 0 && strict) {
          throw error("entries_added must be positive");
        }
        added = Counts.fromUnsigned(added);
      } else if (options.take("maxdeletedid", 1)) {
        maxDeleted = StreamIds.exact(options.next());
        if (strict && id.isBefore(maxDeleted)) {
          throw error(
              "The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
        }
      } else {
        throw CommandException.syntax();
      }
    }
    StreamValue stream = call.db().write(call.key(), StreamValue.class);
    if (stream == null) {
      throw CommandException.noSuchKey();
    } else if (strict && id.isBefore(stream.maxDeletedId())) {
      throw error("The ID specified in XSETID is smaller than current max_deleted_entry_id");
    } else if (id.isBefore(stream.lastEntryId())) {
      throw error("The ID specified in XSETID is smaller than the target stream top item");
    } else if (strict && added >= 0 && added < stream.size()) {
      throw error("The entries_added specified in XSETID is smaller than the target stream length");
    }
    stream.setHistory(
        id,
        added < 0 ? stream.entriesAdded() : added,
        maxDeleted.equals(StreamId.MIN) ? stream.maxDeletedId() : maxDeleted);
    call.db().changedQuietly(call.key(), stream);
    call.db().announce(call.key(), ID_SET);
    call.reply().ok();
  }

  private static void length(Call call) {
    StreamValue stream = call.db().read(call.key(), StreamValue.class);
    call.reply().integer(stream == null ? 0 : stream.size());
  }

  private static void range(Call call, boolean reverse) {
    StreamId start = StreamIds.start(call.arg(reverse ? 3 : 2));
    StreamId end = StreamIds.end(call.arg(reverse ? 2 : 3));
    long count = Long.MAX_VALUE;
    Options options = Options.of(call, 4);
    while (options.take("count", 1)) {
      count = options.nextInteger();
    }
    options.expectEnd();
    StreamValue stream = call.db().read(call.key(), StreamValue.class);
    if (stream == null) {
      call.reply().array(0);
    } else if (count <= 0) {
      call.reply().nullArray();
    } else {
      Entries.reply(
          call.reply(),
          Entries.first(new Allowance(call), stream.range(start, end, reverse), count));
    }
  }
}
