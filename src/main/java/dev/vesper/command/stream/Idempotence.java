package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Xxh3;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Counts;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** XADD's options for adding a message only once, and the commands that go with them. */
final class Idempotence {
  static final String SYNTAX = "[IDMPAUTO producer | IDMP producer message-id]";

  private @Nullable Bytes producer;
  private Bytes message = Bytes.EMPTY;

  static void register(CommandTable.Family family) {
    family
        .add("xcfgset key [IDMP-DURATION seconds] [IDMP-MAXSIZE count]", -2, WRITE, FAST)
        .key(1, UPDATES)
        .runs(Idempotence::configure, "Sets how a stream remembers its producers' messages.");
    family
        .add("xidmprecord key producer message-id id", 5, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(Idempotence::record, "Remembers an entry as a producer's message, as logs do.");
  }

  /** The stream's, or else new ones by the settings. */
  static Producers producersOf(StreamValue stream, Call call) {
    Producers own = stream.producers();
    return own != null
        ? own
        : new Producers(
            call.config().get(DataSettings.STREAM_IDMP_DURATION),
            call.config().get(DataSettings.STREAM_IDMP_MAXSIZE));
  }

  /** Passes one option, if one is next. */
  boolean take(Options options) {
    boolean automatic = options.take("idmpauto", 1);
    if (!automatic && !options.take("idmp", 2)) {
      return false;
    } else if (producer != null) {
      throw error("syntax error, IDMP/IDMPAUTO specified multiple times");
    }
    producer = options.next();
    message = automatic ? Bytes.EMPTY : options.next();
    if (producer.isEmpty()) {
      throw error(
          "syntax error, "
              + (automatic ? "IDMPAUTO" : "IDMP")
              + " requires a non-empty producer ID");
    } else if (!automatic && message.isEmpty()) {
      throw error("syntax error, IDMP requires a non-empty idempotent ID");
    }
    return true;
  }

  boolean isAsked() {
    return producer != null;
  }

  /**
   * Replies and returns true if the message has come before. A master has decided that: it passes a
   * duplicate on with its {@code *}, and a new entry with its id.
   */
  boolean refusesDuplicate(Call call, StreamValue stream, List<Bytes> fields, boolean hasId) {
    if (producer == null) {
      return false;
    }
    message = message.isEmpty() ? Xxh3.ofPairs(fields) : message;
    Producers producers = producersOf(stream, call);
    StreamId earlier = producers.find(producer, message, call.now());
    if (hasId
        || (earlier == null && (!call.session().isInternal() || stream.producers() == null))) {
      return false;
    }
    producers.setCounts(producers.added(), Counts.next(producers.duplicates()));
    call.db().changedQuietly(call.key(), stream);
    call.reply().bulk((earlier == null ? stream.lastId() : earlier).format());
    return true;
  }

  /** Follows every add. */
  void added(Call call, StreamValue stream, StreamId id) {
    if (producer != null) {
      remember(call, stream, producer, message, id);
    }
    Producers producers = stream.producers();
    if (producers != null) {
      producers.expire(call.now());
    }
  }

  /** The option for an effect. */
  List<Bytes> words() {
    return producer == null ? List.of() : List.of(Bytes.of("IDMP"), producer, message);
  }

  private static void remember(
      Call call, StreamValue stream, Bytes producer, Bytes message, StreamId id) {
    Producers producers = producersOf(stream, call);
    producers.remember(producer, message, id);
    producers.setCounts(Counts.next(producers.added()), producers.duplicates());
    stream.setProducers(producers);
  }

  private static StreamValue stream(Call call) {
    StreamValue stream = call.db().write(call.key(), StreamValue.class);
    if (stream == null) {
      throw CommandException.noSuchKey();
    }
    return stream;
  }

  private static void configure(Call call) {
    StreamValue stream = stream(call);
    int seconds = 0;
    int size = 0;
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("idmp-duration", 1)) {
        seconds = setting(options, seconds, "IDMP-DURATION", Producers.MOST_SECONDS, "seconds");
      } else if (options.take("idmp-maxsize", 1)) {
        size = setting(options, size, "IDMP-MAXSIZE", Producers.LARGEST_SIZE, "entries");
      } else {
        throw CommandException.syntax();
      }
    }
    if (seconds == 0 && size == 0) {
      throw error("At least one parameter must be specified");
    }
    Producers old = producersOf(stream, call);
    Producers next =
        new Producers(seconds == 0 ? old.seconds() : seconds, size == 0 ? old.size() : size);
    if (next.seconds() != old.seconds()
        || next.size() != old.size()
        || stream.producers() == null) {
      next.setCounts(old.added(), old.duplicates());
      stream.setProducers(next);
      call.db().changedQuietly(call.key(), stream);
    }
    call.reply().ok();
  }

  private static int setting(Options options, int before, String name, int most, String unit) {
    if (before != 0) {
      throw error(name + " specified multiple times");
    }
    long value = options.nextInteger();
    if (value < 1 || value > most) {
      throw error(name + " must be between 1 and " + most + " " + unit);
    }
    return (int) value;
  }

  private static void record(Call call) {
    StreamValue stream = stream(call);
    StreamId id = StreamIds.exact(call.arg(4));
    if (call.arg(2).isEmpty() || call.arg(3).isEmpty()) {
      throw error((call.arg(2).isEmpty() ? "producer" : "idempotent") + " ID must be non-empty");
    }
    StreamId earlier = producersOf(stream, call).find(call.arg(2), call.arg(3), call.now());
    // A log that Redis has rewritten also has the messages whose entries are deleted.
    boolean strict = !call.session().isInternal();
    if (strict && stream.get(id) == null) {
      throw error("No such message in stream");
    } else if (strict && earlier != null && !earlier.equals(id)) {
      throw error("IID already exists for this producer with a different stream ID");
    } else if (!id.equals(earlier)) {
      remember(call, stream, call.arg(2), call.arg(3), id);
      call.db().changedQuietly(call.key(), stream);
    }
    call.reply().ok();
  }

  /** XINFO STREAM's six fields. */
  static void describe(Call call, StreamValue stream) {
    Producers producers = producersOf(stream, call);
    LongSummaryStatistics live =
        producers.messages().values().stream()
            .mapToLong(
                own ->
                    own.values().stream()
                        .filter(id -> !producers.isExpired(id, call.now()))
                        .count())
            .filter(count -> count > 0)
            .summaryStatistics();
    RespWriter reply = call.reply();
    reply.field("idmp-duration").integer(producers.seconds());
    reply.field("idmp-maxsize").integer(producers.size());
    reply.field("pids-tracked").integer(live.getCount());
    reply.field("iids-tracked").integer(live.getSum());
    reply.field("iids-added").integer(producers.added());
    reply.field("iids-duplicates").integer(producers.duplicates());
  }
}
