package dev.vesper.cluster.route;

import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.resp.wire.ErrorCode;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;

/** Makes one reply of those that several nodes gave to one command. */
final class ReplyMerger {
  private ReplyMerger() {}

  /** Values {@code BY_KEY} are put in order by whoever has split the keys. */
  static EncodedReply merge(ResponsePolicy policy, List<EncodedReply> replies) {
    Optional<EncodedReply> error = replies.stream().filter(EncodedReply::isError).findFirst();
    if (error.isPresent() && policy != ResponsePolicy.BEST) {
      return error.get();
    }
    return switch (policy) {
      case FIRST, BY_KEY, GATHER -> replies.get(0);
      case SUM -> fold(replies, Long::sum);
      case LEAST -> fold(replies, Math::min);
      case UNION ->
          EncodedReply.array(
              replies.stream().flatMap(each -> each.elements().stream()).distinct().toList());
      case ANY -> {
        List<EncodedReply> found = replies.stream().filter(each -> !each.isNull()).toList();
        yield found.isEmpty()
            ? replies.get(0)
            : found.get(ThreadLocalRandom.current().nextInt(found.size()));
      }
      case BEST ->
          Collections.min(
              replies,
              Comparator.comparing(EncodedReply::isError)
                  .thenComparing(each -> each.hasCode(ErrorCode.NOTBUSY)));
    };
  }

  /** Combines integers, and arrays of one shape element by element. */
  private static EncodedReply fold(List<EncodedReply> replies, LongBinaryOperator operator) {
    EncodedReply first = replies.get(0);
    if (first.type() == '*') {
      List<List<EncodedReply>> rows = replies.stream().map(EncodedReply::elements).toList();
      return EncodedReply.array(
          IntStream.range(0, rows.get(0).size())
              .mapToObj(
                  column -> fold(rows.stream().map(row -> row.get(column)).toList(), operator))
              .toList());
    }
    return first.type() == ':'
        ? EncodedReply.of(
            out ->
                out.integer(
                    replies.stream()
                        .mapToLong(EncodedReply::integer)
                        .reduce(operator)
                        .orElseThrow()))
        : first;
  }
}
