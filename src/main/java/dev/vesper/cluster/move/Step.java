package dev.vesper.cluster.move;

import dev.vesper.cluster.map.Transfer;
import dev.vesper.type.Bytes;
import java.util.ArrayList;
import java.util.List;

/** The questions of a transfer. The transfer's id follows each. */
enum Step {
  /** {@code source slots}: the target is to expect their keys. */
  BEGIN,
  /** For each key: {@code key count}, then so many times {@code database expiry payload}. */
  KEYS,
  /** {@code count library... script...}, which a node takes only with its first slots. */
  CODE,
  /** The target is to make durable what it has so far. */
  SAVE,
  /** The same, but only for its log, as clients are waiting. */
  SYNC,
  /** From the target to the source: whether the transfer is still under way. */
  ACTIVE;

  List<Bytes> of(Transfer transfer, List<Bytes> words) {
    List<Bytes> question = new ArrayList<>(List.of(Bytes.of(name()), Bytes.of(transfer.id())));
    question.addAll(words);
    return question;
  }
}
