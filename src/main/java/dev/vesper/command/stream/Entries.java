package dev.vesper.command.stream;

import dev.vesper.command.Call;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Bulks;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Gathers a stream's entries, and writes them as replies. */
final class Entries {
  private Entries() {}

  /** A limit of zero is none. */
  static <T> List<T> first(Meter meter, Iterable<T> all, long limit) {
    List<T> taken = new ArrayList<>();
    for (Iterator<T> rest = all.iterator();
        (limit == 0 || taken.size() < limit) && rest.hasNext(); ) {
      meter.require(Allowance.ITEM_BYTES);
      taken.add(rest.next());
    }
    return taken;
  }

  static List<StreamEntry> after(Call call, StreamValue stream, StreamId id, long limit) {
    StreamId next = id.next();
    return next == null || !id.isBefore(stream.lastId())
        ? List.of()
        : first(new Allowance(call), stream.range(next, StreamId.MAX, false), limit);
  }

  static void reply(RespWriter reply, List<StreamEntry> entries) {
    reply.array(entries.size());
    for (StreamEntry entry : entries) {
      reply(reply, entry);
    }
  }

  /** An entry without fields stands for one that was deleted. */
  static void reply(RespWriter reply, StreamEntry entry) {
    reply.array(2);
    writeParts(reply, entry);
  }

  /** Each with how long it was idle and how often delivered. Only the first were pending. */
  static void replyWithHistory(
      RespWriter reply, List<StreamEntry> entries, List<PendingEntry> pending, long now) {
    reply.array(entries.size());
    for (int i = 0; i < entries.size(); i++) {
      reply.array(4);
      writeParts(reply, entries.get(i));
      reply.integer(i < pending.size() ? PendingCommands.idle(pending.get(i), now) : 0);
      reply.integer(i < pending.size() ? pending.get(i).deliveryCount() : 0);
    }
  }

  private static void writeParts(RespWriter reply, StreamEntry entry) {
    reply.bulk(entry.id().format());
    int size = entry.size();
    if (size == 0) {
      reply.nullArray();
    } else {
      reply.array(size);
      entry.visit(new Bulks(reply));
    }
  }
}
