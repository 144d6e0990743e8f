package dev.vesper.command.monitoring;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.command.Call;
import dev.vesper.command.CallListener;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Server;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** MONITOR: shows its clients every command that runs, but for those of administration. */
final class Monitors implements CallListener {
  private final Server server;
  private final Set<Session> monitors = new LinkedHashSet<>();

  Monitors(Server server) {
    this.server = server;
  }

  void register(CommandTable.Family family) {
    family
        .add("monitor", 1, ADMIN, NOSCRIPT, LOADING, STALE)
        .runs(this::monitor, "Streams every command that the server runs.");
    server.onSessionReset(
        session -> {
          if (monitors.remove(session) && monitors.isEmpty()) {
            server.dispatcher().removeListener(this);
          }
        });
  }

  private void monitor(Call call) {
    if (call.isNested()) {
      throw error("MONITOR isn't allowed for DENY BLOCKING client");
    }
    monitors.add(call.session());
    call.session().details().modes().add(ClientDetails.Mode.MONITOR);
    server.dispatcher().addListener(this);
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
    Instant now = server.time().clock().instant();
    String source = call.isInScript() ? "lua" : session.peer().remote();
    StringJoiner line = new StringJoiner(" ");
    line.add(
        String.format(
            Locale.ROOT,
            "%d.%06d [%d %s]",
            now.getEpochSecond(),
            now.getNano() / 1000,
            session.database(),
            source));
    Redaction.of(call).forEach(word -> line.add(word.quoted()));
    String text = line.toString();
    monitors.forEach(monitor -> monitor.pushes().status(text));
  }
}
