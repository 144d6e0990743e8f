package dev.vesper.command.common;

import static dev.vesper.command.CommandException.error;

import dev.vesper.command.Call;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Elements;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * The arguments of SRANDMEMBER, HRANDFIELD and ZRANDMEMBER.
 *
 * @param count negative if an element may be picked more than once
 * @param paired whether each element comes with its value or score
 */
public record RandomPicks(long count, boolean paired) {
  /** Reads {@code key count [keyword]}. */
  public static RandomPicks parse(Call call, String keyword) {
    long count = Arguments.integer(call.arg(2), -Long.MAX_VALUE, Long.MAX_VALUE);
    Options options = Options.of(call, 3);
    boolean paired = options.take(keyword);
    options.expectEnd();
    if (paired && Math.abs(count) > Long.MAX_VALUE / 2) {
      throw error("value is out of range");
    }
    return new RandomPicks(count, paired);
  }

  /** Replies with the picks. The writer writes one element, or the two halves of a pair. */
  public <E> void reply(Call call, Elements<E> from, Consumer<E> writer) {
    RandomGenerator random = call.random();
    if (from.isVoid()) {
      call.reply().array(0);
    } else if (count >= 0) {
      Allowance.reserveItems(call, Math.min(count, from.size()));
      List<E> sample = from.sample(count, random);
      write(call.reply(), sample.size(), sample.iterator()::next, writer);
    } else if (-count > Limits.MOST_RANDOM_PICKS) {
      throw error("value is out of range");
    } else {
      write(call.reply(), -count, from.picker(random), writer);
    }
  }

  private <E> void write(RespWriter reply, long size, Supplier<E> picks, Consumer<E> writer) {
    boolean nested = paired && reply.isResp3();
    reply.array(paired && !nested ? 2 * size : size);
    for (long i = 0; i < size; i++) {
      if (nested) {
        reply.array(2);
      }
      writer.accept(picks.get());
    }
  }
}
