package dev.vesper.command;

import dev.vesper.type.Bytes;
import java.util.List;

/**
 * The arguments of LMPOP, ZMPOP and their blocking forms.
 *
 * @param fromFirst whether the first of the two ends was named
 */
public record MultiPop(List<Bytes> keys, boolean fromFirst, long count) {
  /** Reads {@code numkeys key... <first | second> [COUNT count]}. */
  public static MultiPop parse(Call call, int position, String first, String second) {
    long keyCount =
        Arguments.integer(
            call.arg(position), 1, Long.MAX_VALUE, "numkeys should be greater than 0");
    if (keyCount >= call.size() - position - 1) {
      throw CommandException.syntax();
    }
    int end = position + 1 + (int) keyCount;
    Options options = call.options(end);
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
    return new MultiPop(call.args(position + 1, end), fromFirst, count);
  }
}
