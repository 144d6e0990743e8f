package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.map.Transfer;
import java.util.ArrayList;
import java.util.List;

/** The questions of a transfer. The transfer's id follows each. */
enum Step {
  /** {@code source slots}: the target is to expect their keys. */
  BEGIN,
  /**
   * For each key: {@code key count}, then so many times {@code database expiry payload}. The last
   * key's large values are left out, and follow in pieces.
   */
  KEYS,
  /** {@code database key}, then for each command that adds to the value {@code count word...}. */
  PIECE,
  /** {@code database key}, then what no command can set, such as a stream's consumers' times. */
  CONSUMERS,
  /** {@code database key expiry}: the value is whole. */
  LIFETIME,
  /** {@code count library... script...}, which a node takes only with its first slots. */
  CODE,
  /** For each command that makes the modules' state {@code count word...}. Taken as code is. */
  DEFINITIONS,
  /** {@code keeping}: the target is to make durable what it has, if either node keeps files. */
  SAVE,
  /**
   * {@code keeping ahead}: the same, but as clients are waiting, the last snapshot will do unless
   * the source's files may be ahead of it.
   */
  SYNC,
  /** From the target to the source: whether the transfer is still under way. */
  ACTIVE;

  /** A step with its words. */
  record Question(Step step, List<Bytes> words) {}

  List<Bytes> of(Transfer transfer, List<Bytes> words) {
    List<Bytes> question = new ArrayList<>(List.of(Bytes.of(name()), Bytes.of(transfer.id())));
    question.addAll(words);
    return question;
  }
}
