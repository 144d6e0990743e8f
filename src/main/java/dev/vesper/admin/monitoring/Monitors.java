package dev.vesper.admin.monitoring;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CallListeners;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/** MONITOR: shows its clients every command that runs, but for those of administration. */
final class Monitors implements CallListener {
  private static final int PIECE = 16 * 1024;

  private final ServerClock time;
  private final CallListeners listeners;
  private final Clients clients;
  private final Set<Session> monitors = new LinkedHashSet<>();

  Monitors(ServerClock time, CallListeners listeners, Clients clients) {
    this.time = time;
    this.listeners = listeners;
    this.clients = clients;
  }

  void register(CommandTable.Family family) {
    family
        .add("monitor", 1, ADMIN, NOSCRIPT, LOADING, STALE)
        .runs(this::monitor, "Streams every command that the server runs.");
    clients.onReset(
        session -> {
          if (monitors.remove(session) && monitors.isEmpty()) {
            listeners.remove(this);
          }
        });
  }

  private void monitor(Call call) {
    if (call.isNested()) {
      throw error("MONITOR isn't allowed for DENY BLOCKING client");
    }
    monitors.add(call.session());
    call.session().details().modes().add(ClientDetails.Mode.MONITOR);
    listeners.add(this);
    call.reply().ok();
  }

  /** A script is shown before the commands that it runs. */
  @Override
  public void started(Call call) {
    if (call.command().has(Flag.SKIP_MONITOR)) {
      show(call);
    }
  }

  @Override
  public void finished(Call call, long nanos) {
    if (!call.command().has(Flag.SKIP_MONITOR) && !call.isRetry()) {
      show(call);
    }
  }

  private void show(Call call) {
    Session session = call.session();
    if (call.command().has(Flag.ADMIN) || session.isInternal()) {
      return;
    }
    Instant now = time.clock().instant();
    String source = call.isInScript() ? "lua" : session.peer().remote();
    String start =
        String.format(
            Locale.ROOT,
            "+%d.%06d [%d %s]",
            now.getEpochSecond(),
            now.getNano() / 1000,
            session.database(),
            source);
    send(start);
    for (Bytes word : call.command().redact(call.words())) {
      send(" \"");
      // In pieces, since a quoted word can be four times as long as the word.
      for (int at = 0; at < word.length(); at += PIECE) {
        String quoted = word.slice(at, at + Math.min(PIECE, word.length() - at)).quoted();
        send(quoted.substring(1, quoted.length() - 1));
      }
      send("\"");
    }
    send("\r\n");
  }

  private void send(String part) {
    Bytes bytes = Bytes.of(part);
    monitors.forEach(monitor -> monitor.pushes().raw(bytes));
  }
}
