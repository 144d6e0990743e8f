package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;

/** Commands that the server gives itself, with no permissions asked and their replies dropped. */
public final class InternalClient implements Peer {
  private final Server server;
  private final Promise<Void> done = Promise.promise();
  private final List<String> errors = new ArrayList<>();

  private InternalClient(Server server) {
    this.server = server;
  }

  /** Fails with the first error, once all have run. */
  public static Future<Void> run(Server server, List<Effect> commands) {
    InternalClient client = new InternalClient(server);
    Session session = server.sessions().internal(client);
    session
        .input()
        .add(commands.stream().map(each -> each.words().toArray(Bytes[]::new)).toList(), 0);
    server.scheduler().wake(session);
    return client.done.future();
  }

  @Override
  public void failed(String command, String error) {
    errors.add(command + ": " + error);
  }

  @Override
  public void flush(Session session) {
    session.reply().truncate(0);
    if (session.input().isEmpty() && !session.isReplying()) {
      server.loop().submit(this::finish);
    }
  }

  private void finish() {
    if (errors.isEmpty()) {
      done.tryComplete();
    } else {
      done.tryFail(errors.get(0));
    }
  }
}
