package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** XDELEX and XACKDEL. Their effects are XACK and XDEL, which older servers know. */
final class DeleteCommands {
  private static final String IDS = References.SYNTAX + " IDS numids id [id ...]";
  private static final int MISSING = -1;
  private static final int DELETED = 1;
  private static final int STILL_NEEDED = 2;

  private final Call call;
  private References references = References.KEEPREF;
  private List<Bytes> words = List.of();
  private final List<Bytes> deleted = new ArrayList<>();
  private final Map<ConsumerGroup, List<Bytes>> acknowledged = new LinkedHashMap<>(2);
  private boolean anyDeleted;
  private boolean anyAcknowledged;

  private DeleteCommands(Call call) {
    this.call = call;
  }

  static void register(CommandTable.Family family) {
    family
        .add("xdelex key " + IDS, -5, WRITE, FAST)
        .key(1, DELETES)
        .runs(
            call -> new DeleteCommands(call).run(null),
            "Removes entries, and says for each what became of it.");
    family
        .add("xackdel key group " + IDS, -6, WRITE, FAST)
        .key(1, KeyAccess.UPDATES_AND_DELETES)
        .runs(
            call -> new DeleteCommands(call).run(call.arg(2)),
            "Marks delivered entries as done, and removes them.");
  }

  private void run(@Nullable Bytes groupName) {
    StreamValue stream = call.db().write(call.key(), StreamValue.class);
    parse(Options.of(call, groupName == null ? 2 : 3));
    ConsumerGroup group = stream == null || groupName == null ? null : stream.group(groupName);
    if (stream == null || (groupName != null && group == null)) {
      call.reply().array(words.size());
      words.forEach(word -> call.reply().integer(MISSING));
      return;
    }
    List<StreamId> ids = StreamIds.allExact(words);
    int[] results = new int[ids.size()];
    for (int i = 0; i < results.length; i++) {
      results[i] = delete(stream, group, ids.get(i), words.get(i));
    }
    if (anyDeleted) {
      call.db().changed(call.key(), stream, StreamCommands.DELETED);
    } else if (anyAcknowledged) {
      call.db().changedQuietly(call.key(), stream);
    }
    acknowledged.forEach(
        (each, done) -> Effect.of("XACK").and(call.key()).and(each.name()).and(done).emit(call));
    if (!deleted.isEmpty()) {
      Effect.of("XDEL").and(call.key()).and(deleted).emit(call);
    }
    call.reply().array(results.length);
    for (int result : results) {
      call.reply().integer(result);
    }
  }

  private void parse(Options options) {
    References given = null;
    while (options.hasNext()) {
      if (options.take("ids", 1)) {
        long count =
            Arguments.integer(
                options.next(), 1, Long.MAX_VALUE, "Number of IDs must be a positive integer");
        if (count > options.remaining()) {
          throw error("The `numids` parameter must match the number of arguments");
        }
        words = options.next((int) count);
      } else if (given != null || (given = References.take(options)) == null) {
        throw CommandException.syntax();
      }
    }
    if (words.isEmpty()) {
      throw error("IDS option is required");
    }
    references = given == null ? References.KEEPREF : given;
  }

  private int delete(StreamValue stream, @Nullable ConsumerGroup group, StreamId id, Bytes word) {
    if (group != null && !acknowledge(group, id, word)) {
      return MISSING;
    } else if (references == References.ACKED && stream.isNeeded(id)) {
      return STILL_NEEDED;
    } else if (references == References.DELREF) {
      stream.groups().forEach(each -> acknowledge(each, id, word));
    }
    boolean found = stream.delete(id);
    anyDeleted |= found;
    if (found && call.sinkCount() > 0) {
      deleted.add(word);
    }
    return found || group != null ? DELETED : MISSING;
  }

  private boolean acknowledge(ConsumerGroup group, StreamId id, Bytes word) {
    boolean pending = group.acknowledge(id);
    anyAcknowledged |= pending;
    if (pending && call.sinkCount() > 0) {
      acknowledged.computeIfAbsent(group, first -> new ArrayList<>()).add(word);
    }
    return pending;
  }
}
