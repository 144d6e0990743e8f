package dev.vesper.cluster;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.SharedValue;
import dev.vesper.command.Call;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CallListeners;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.session.Session;
import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The users, and the few settings, that are the same on every node.
 *
 * <p>Each is merged by itself, and the latest change wins. A change by command outranks whatever a
 * node was started with, so that a restart undoes none, and a storage node's configuration outranks
 * a gateway's, so that a gateway without the password is no way around it.
 */
final class SharedSettings implements CallListener {
  private static final String USER = "user ";
  private static final String EVENTS = GeneralSettings.NOTIFY_KEYSPACE_EVENTS.name();
  private static final int GATEWAY_START = 0;
  private static final int STORAGE_START = 1;
  private static final int COMMAND = 2;

  private final Config config;
  private final ServerClock time;
  private final CallListeners listeners;
  private final Clients clients;
  private final AccessControl access;
  private final BooleanSupplier joined;
  private final Runnable onChange;
  private final long startedAt;
  private final Map<String, SharedValue> versions = new TreeMap<>();

  /** As they were when last looked at. Defaults have no version, and so override nothing. */
  private Map<String, String> seen;

  SharedSettings(
      Config config,
      ServerClock time,
      CallListeners listeners,
      Clients clients,
      AccessControl access,
      BooleanSupplier joined,
      Runnable onChange) {
    this.joined = joined;
    this.config = config;
    this.time = time;
    this.listeners = listeners;
    this.clients = clients;
    this.access = access;
    this.onChange = onChange;
    this.startedAt = time.millis();
    this.seen = current();
  }

  /** The configured users are in place. */
  void start() {
    seen.put(EVENTS, "");
    notice(ClusterSettings.isGateway(config) ? GATEWAY_START : STORAGE_START);
    listeners.add(this);
  }

  @Override
  public void finished(Call call, long nanos) {
    if (call.command().has(Flag.ADMIN)
        && call.command().requestPolicy(call.words()) == RequestPolicy.SHARED) {
      notice(COMMAND);
    }
  }

  private void notice(int rank) {
    Map<String, String> now = current();
    if (now.equals(seen)) {
      return;
    }
    for (String name :
        Stream.concat(seen.keySet().stream(), now.keySet().stream()).distinct().toList()) {
      if (!Objects.equals(seen.get(name), now.get(name))) {
        SharedValue last = versions.get(name);
        long at = Math.max(time.millis(), last == null ? 0 : last.time() + 1);
        versions.put(name, new SharedValue(rank, at, now.getOrDefault(name, "")));
      }
    }
    seen = now;
    onChange.run();
  }

  private Map<String, String> current() {
    Map<String, String> texts = new HashMap<>();
    clients
        .sessions()
        .users()
        .all()
        .forEach(user -> texts.put(USER + user.name(), user.describe()));
    texts.put(EVENTS, config.text(GeneralSettings.NOTIFY_KEYSPACE_EVENTS));
    return texts;
  }

  JsonObject toJson() {
    return SharedValue.toJson(versions);
  }

  /** The changes by command that a replicated cluster's metadata lacks. */
  Map<String, SharedValue> missingFrom(Metadata metadata) {
    return versions.entrySet().stream()
        .filter(
            each ->
                each.getValue().rank() == COMMAND
                    && each.getValue().overrides(metadata.shared().get(each.getKey())))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  void merge(Map<String, SharedValue> others) {
    boolean changed = false;
    for (Map.Entry<String, SharedValue> each : others.entrySet()) {
      String name = each.getKey();
      SharedValue theirs = each.getValue();
      if (theirs.overrides(versions.get(name))) {
        versions.put(name, theirs);
        apply(name, theirs);
        changed = true;
      }
    }
    if (changed) {
      seen = current();
      onChange.run();
    }
  }

  private void apply(String name, SharedValue version) {
    String text = version.text();
    if (name.equals(EVENTS)) {
      config.set(List.of(Map.entry(name, text)), false);
    } else if (name.startsWith(USER) && !text.equals(seen.getOrDefault(name, ""))) {
      boolean wasOpen = clients.sessions().users().isOpen();
      access.adopt(name.substring(USER.length()), text);
      if (wasOpen
          && !clients.sessions().users().isOpen()
          && (!joined.getAsBoolean() || version.time() < startedAt)) {
        List.copyOf(clients.sessions().all()).forEach(this::turnOut);
      }
    }
  }

  /** It came in only because this node did not have the cluster's password yet. */
  private void turnOut(Session session) {
    if (session.isListener() || session.isBlocked()) {
      clients.end(session, Session.State.ABORTED);
    } else {
      clients.sessions().signOut(session);
    }
  }
}
