package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.move.Step.Question;
import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.keyspace.Database;
import dev.vesper.type.Loan;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a value into pieces, which are read from the value itself as they are sent. So it is of no
 * more use once a command has changed its key.
 */
final class LargeValue {
  private static final int PIECE_BYTES = 1 << 20;

  /** What a word or a step costs beside its bytes, so that a piece is also bounded in time. */
  private static final int OVERHEAD = 64;

  private final List<Bytes> place;
  private final long expireAt;
  private final Rebuild steps;
  private final Iterator<List<Bytes>> details;
  private final @Nullable Loan loan;
  private boolean sent;

  LargeValue(DataType<Value> type, Database database, Bytes key, Value value) {
    this.place = List.of(Bytes.of(database.index()), key);
    this.expireAt = database.expireAt(key);
    // Fields expire without a command, and so does the key. A loan shares all its nodes.
    boolean decays = value.nextElementExpiry() != Value.NEVER || value.needsRelease();
    this.loan = decays ? value.lend() : null;
    Value source = loan == null ? value : loan.value();
    this.steps = new Rebuild(key);
    type.rebuild(source, steps);
    this.details = type.details(source);
  }

  /** Must come once, whether it was sent or not. */
  void close() {
    if (loan != null) {
      loan.end();
    }
  }

  boolean isSent() {
    return sent;
  }

  /** The lifetime goes last, so that half a value cannot expire and the other half stay. */
  Question next() {
    List<Bytes> words = new ArrayList<>(place);
    if (steps.hasNext()) {
      addCommands(words);
      return new Question(Step.PIECE, words);
    } else if (details.hasNext()) {
      addDetails(words);
      return new Question(Step.CONSUMERS, words);
    }
    sent = true;
    words.add(Bytes.of(expireAt));
    return new Question(Step.LIFETIME, words);
  }

  private void addCommands(List<Bytes> words) {
    for (long weight = 0; weight < PIECE_BYTES && steps.hasNext(); weight += OVERHEAD) {
      for (Effect command : steps.next()) {
        words.add(Bytes.of(command.words().size()));
        for (Bytes word : command.words()) {
          words.add(word);
          weight += OVERHEAD + (long) word.length();
        }
      }
    }
  }

  private void addDetails(List<Bytes> words) {
    for (long weight = 0; weight < PIECE_BYTES && details.hasNext(); ) {
      for (Bytes word : details.next()) {
        words.add(word);
        weight += OVERHEAD + (long) word.length();
      }
    }
  }
}
