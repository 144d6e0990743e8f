package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Loop;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Origin;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs commands that the server gives itself, with no permissions asked and their replies dropped.
 */
public final class InternalClient {
  private final Sessions sessions;
  private final Scheduler scheduler;
  private final Loop loop;

  InternalClient(Sessions sessions, Scheduler scheduler, Loop loop) {
    this.sessions = sessions;
    this.scheduler = scheduler;
    this.loop = loop;
  }

  /** Fails with the first error, once all have run. */
  public Future<Void> run(List<Effect> commands) {
    Outcome outcome = new Outcome();
    Session session = sessions.internal(Origin.SERVER, outcome);
    session
        .input()
        .add(commands.stream().map(each -> each.words().toArray(Bytes[]::new)).toList(), 0);
    scheduler.wake(session);
    return outcome.done.future();
  }

  private final class Outcome implements Peer {
    private final Promise<Void> done = Promise.promise();
    private @Nullable String firstError;

    @Override
    public void failed(String command, ErrorReply error) {
      if (firstError == null) {
        firstError = command + ": " + error.line();
      }
    }

    @Override
    public void flush(Session session) {
      if (session.input().isEmpty() && !session.isReplying()) {
        loop.submit(this::finish);
      }
    }

    private void finish() {
      if (firstError == null) {
        done.tryComplete();
      } else {
        done.tryFail(firstError);
      }
    }
  }
}
