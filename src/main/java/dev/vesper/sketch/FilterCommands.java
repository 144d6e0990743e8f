package dev.vesper.sketch;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.type.Value;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the commands of Bloom and cuckoo filters share. */
public final class FilterCommands {
  public static final String NOT_FOUND = "ERR not found";
  public static final String EXISTS = "ERR item exists";
  public static final String TOO_LARGE = "ERR Insufficient memory to create filter";
  public static final String NO_ROOM = "ERR problem inserting into filter: it has no room to grow";
  public static final long MOST_CAPACITY = 1 << 30;
  public static final int MOST_EXPANSION = 32768;

  private static final int CHUNK_BYTES = 16 << 20;

  private FilterCommands() {}

  /** As in Redis, a key of another type has no items. */
  public static void exists(Call call, Class<? extends Filter> type, boolean isMany) {
    Value value = call.db().read(call.key());
    Filter filter = type.isInstance(value) ? (Filter) value : null;
    if (isMany) {
      Steps.check(call, filter == null ? 0 : filter.stepsToFind() * (call.size() - 2));
      call.reply().array(call.size() - 2);
    }
    for (int i = 2; i < call.size(); i++) {
      call.reply().bool(filter != null && filter.contains(call.arg(i)));
    }
  }

  /**
   * Adds the items from a position on, and stores the filter if it changed or is new. It stops at
   * an item for which the filter cannot grow. The log gets only the items before that one, since
   * whoever replays it may have more room.
   */
  public static List<Filter.Outcome> add(
      Call call,
      Filter filter,
      boolean isNew,
      int first,
      boolean stopsIfFull,
      Function<Bytes, Filter.Outcome> adder) {
    List<Filter.Outcome> outcomes = new ArrayList<>(call.size() - first);
    boolean changed = isNew;
    for (int i = first; i < call.size(); i++) {
      Filter.Outcome outcome = adder.apply(call.arg(i));
      outcomes.add(outcome);
      changed |= outcome == Filter.Outcome.ADDED;
      if (outcome == Filter.Outcome.CANNOT_GROW) {
        if (changed) {
          SketchCommands.changed(call, filter);
          call.effect(Arrays.copyOf(call.words(), i));
        }
        if (call.session().isInternal()) {
          throw new OverBudgetException(); // The master added it, so this copy cannot go on.
        }
        return outcomes;
      } else if (outcome == Filter.Outcome.FULL && stopsIfFull) {
        break;
      }
    }
    if (changed) {
      SketchCommands.changed(call, filter);
    }
    return outcomes;
  }

  /** Replies to SCANDUMP, with this for the data at the end. */
  public static void dump(Call call, Filter filter, long cursor, @Nullable Bytes atEnd) {
    call.reserve(cursor == 0 ? 0 : Math.min(CHUNK_BYTES, filter.length()));
    Filter.Chunk chunk =
        cursor == 0 ? new Filter.Chunk(1, filter.header()) : filter.chunk(cursor, CHUNK_BYTES);
    call.reply().array(2);
    call.reply().integer(chunk == null ? 0 : chunk.cursor());
    call.reply().bulkOrNull(chunk == null ? atEnd : chunk.data());
  }

  /** For the fields of a header. */
  public static ByteBuffer fields(byte[] header) {
    return ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** An item's error: one of many replies, or the command's own. */
  public static void replyError(Call call, String line, boolean isMany) {
    SketchCommands.check(isMany, line);
    call.reply().error(line);
  }
}
