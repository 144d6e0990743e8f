package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.AuthState;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.session.Session;
import java.util.function.Consumer;

/** Tells a connection's front whether the client is in, when it asks and when that ends. */
final class AuthNotifier {
  private static final long MOST_UNREAD = 1 << 20;

  private final Statistics statistics;
  private final Clients clients;
  private final Consumer<BusMessage> front;
  private final Opened opened;
  private boolean asked;
  private boolean admitted;

  AuthNotifier(Statistics statistics, Clients clients, Consumer<BusMessage> front, Opened opened) {
    this.statistics = statistics;
    this.clients = clients;
    this.front = front;
    this.opened = opened;
  }

  /** Tells the front whether it has the memory that it starved for. */
  void grant(boolean granted) {
    front.accept(new BusMessage.Grant(opened.connection(), granted));
  }

  void ask() {
    asked = true;
  }

  /** A refusal waits for the commands that came before the question, as one may be an AUTH. */
  void review(Session session) {
    boolean in = !session.mustSignIn();
    if (asked ? in || session.input().isEmpty() : admitted && !in) {
      asked = false;
      admitted = in;
      front.accept(new AuthState(opened.connection(), in));
    }
    if (!in && session.unread() > MOST_UNREAD && !session.isEnded()) {
      statistics.count(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS, 1);
      clients.end(session, Session.State.ABORTED);
    }
  }
}
