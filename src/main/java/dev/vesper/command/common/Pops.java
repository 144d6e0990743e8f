package dev.vesper.command.common;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.session.Wait;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * The pops of lists and sorted sets that take from the first of several keys that exists.
 *
 * @param first the word for one end of a value, and {@code second} that for the other
 * @param many replies with what LMPOP or ZMPOP takes
 */
public record Pops<V extends Value>(
    Class<V> type, ValueType awaited, String first, String second, Many<V> many) {
  /** Takes up to {@code count} elements from one end of a value. */
  public interface Many<V> {
    void take(Call call, Bytes key, V value, boolean fromFirst, long count);
  }

  private record Request(List<Bytes> keys, boolean fromFirst, long count) {}

  /** BLPOP key [key ...] timeout, and its kin. */
  public void blockingPop(Call call, BiConsumer<Bytes, V> take) {
    long deadline = Arguments.deadlineInSeconds(call.arg(call.size() - 1), call.now());
    List<Bytes> keys = call.args(1, call.size() - 1);
    if (!takeFromFirst(call, keys, take)) {
      await(call, keys, deadline);
    }
  }

  /** LMPOP and ZMPOP. */
  public void multiPop(Call call) {
    if (!takeMany(call, parse(call, 1))) {
      call.reply().nullArray();
    }
  }

  /** BLMPOP and BZMPOP. */
  public void blockingMultiPop(Call call) {
    Request request = parse(call, 2);
    long deadline = Arguments.deadlineInSeconds(call.arg(1), call.now());
    if (!takeMany(call, request)) {
      await(call, request.keys(), deadline);
    }
  }

  private boolean takeMany(Call call, Request request) {
    return takeFromFirst(
        call,
        request.keys(),
        (key, value) -> {
          call.reply().array(2);
          call.reply().bulk(key);
          many.take(call, key, value, request.fromFirst(), request.count());
        });
  }

  private boolean takeFromFirst(Call call, List<Bytes> keys, BiConsumer<Bytes, V> take) {
    for (Bytes key : keys) {
      V value = call.db().write(key, type);
      if (value != null) {
        take.accept(key, value);
        return true;
      }
    }
    return false;
  }

  /** Blocks, or, in a transaction or a script, replies as at the deadline. */
  public void await(Call call, List<Bytes> keys, long deadline) {
    if (call.isNested()) {
      call.reply().nullArray();
    } else {
      call.block(Wait.forKeys(keys, awaited, deadline));
    }
  }

  /** Reads {@code numkeys key... <first | second> [COUNT count]}. */
  private Request parse(Call call, int position) {
    long keyCount =
        Arguments.integer(
            call.arg(position), 1, Long.MAX_VALUE, "numkeys should be greater than 0");
    if (keyCount >= call.size() - position - 1) {
      throw CommandException.syntax();
    }
    int end = position + 1 + (int) keyCount;
    Options options = Options.of(call, end);
    boolean fromFirst = options.take(first);
    if (!fromFirst && !options.take(second)) {
      throw CommandException.syntax();
    }
    long count = 1;
    if (options.take("count", 1)) {
      count =
          Arguments.integer(options.next(), 1, Long.MAX_VALUE, "count should be greater than 0");
    }
    options.expectEnd();
    return new Request(call.args(position + 1, end), fromFirst, count);
  }
}
