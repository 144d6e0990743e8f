package dev.vesper.storage;

import dev.vesper.command.Loop;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.memory.DataAccount;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.session.Session;
import java.util.function.Consumer;

/**
 * Answers a front that has no room for a request. The client first waits, as the commands before
 * its own may free enough. Then others are closed for it, and at last its command is refused.
 */
final class Grants {
  private static final long RETRY_MILLIS = 20;
  private static final int PATIENT_TRIES = 5;
  private static final int MOST_TRIES = 25;

  private final Loop loop;
  private final DataAccount data;
  private final Scheduler scheduler;

  Grants(Loop loop, DataAccount data, Scheduler scheduler) {
    this.loop = loop;
    this.data = data;
    this.scheduler = scheduler;
  }

  /** Tells the answer whether the bytes are now reserved in the client's account. */
  void ask(Session session, long bytes, Consumer<Boolean> answer) {
    attempt(session, bytes, answer, 0);
  }

  private void attempt(Session session, long bytes, Consumer<Boolean> answer, int tries) {
    Account account = session.account();
    data.update();
    boolean small = account.held() + bytes <= Budget.SMALL;
    if (session.isEnded()
        || session.isShed()
        || (!small && bytes > account.budget().greatestRoom())) {
      answer.accept(false);
    } else if ((small || tries >= PATIENT_TRIES)
        ? account.reserve(bytes)
        : account.tryReserve(bytes)) {
      answer.accept(true);
    } else if (tries >= MOST_TRIES) {
      answer.accept(false);
    } else {
      loop.after(
          RETRY_MILLIS,
          () -> {
            attempt(session, bytes, answer, tries + 1);
            scheduler.turn();
          });
    }
  }
}
