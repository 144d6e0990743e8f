package dev.vesper.engine.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Gate;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The gates that are closed. */
public final class Gates {
  private final List<Gate> closed = new ArrayList<>();

  /** Asks the gate about every command from now on. */
  public void close(Gate gate) {
    if (!closed.contains(gate)) {
      closed.add(gate);
    }
  }

  public void open(Gate gate) {
    closed.remove(gate);
  }

  /** See {@link Gate#isStale}. */
  public boolean isStale() {
    return !closed.isEmpty() && closed.stream().anyMatch(Gate::isStale);
  }

  @Nullable ErrorReply refusal(Session session, Command command, Bytes[] args) {
    for (int i = 0; i < closed.size(); i++) {
      ErrorReply refusal = closed.get(i).refusal(session, command, args);
      if (refusal != null) {
        return refusal;
      }
    }
    return null;
  }
}
