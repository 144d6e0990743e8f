package dev.vesper.admin.tracking;

import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CallListeners;
import dev.vesper.engine.write.WritePath;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import dev.vesper.session.TrackingOptions;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Remembers who may have which key in a cache, and tells them once when it changes. It listens only
 * while some client has tracking on. As in Redis, a key's database does not matter.
 */
final class Invalidator implements CallListener, WriteListener {
  private static final Bytes CHANNEL = Bytes.of("__redis__:invalidate");

  /** A prefix's subscribers, and the keys for each that the current command has changed. */
  private record Broadcast(Bytes prefix, Map<Session, Set<Bytes>> changes) {}

  /** About what the tables take for a key, and for each of its readers. */
  private static final int KEY_OVERHEAD = 200;

  private static final int ITEM_OVERHEAD = 64;

  private final Config config;
  private final CallListeners listeners;
  private final WritePath writes;
  private final Sessions sessions;
  private final Account account;
  private long keyBytes;
  private long broadcastBytes;
  private final Set<Session> clients = new LinkedHashSet<>();

  /** By the clients' numbers, so that one that has left is not kept alive. Oldest first. */
  private final Map<Bytes, Set<Long>> readers = new LinkedHashMap<>();

  private final Map<Bytes, Broadcast> broadcasts = new HashMap<>();
  private final Set<Broadcast> due = Collections.newSetFromMap(new IdentityHashMap<>());
  private long items;
  private boolean flushed;

  Invalidator(
      Config config, CallListeners listeners, WritePath writes, Sessions sessions, Ledger ledger) {
    this.config = config;
    this.listeners = listeners;
    this.writes = writes;
    this.sessions = sessions;
    this.account = ledger.open(Use.TRACKING);
  }

  void enable(Session session, TrackingOptions options) {
    session.details().setTracking(options);
    for (Bytes prefix : options.prefixes()) {
      broadcasts
          .computeIfAbsent(prefix, p -> new Broadcast(p, new LinkedHashMap<>()))
          .changes()
          .putIfAbsent(session, new TreeSet<>());
    }
    clients.add(session);
    listeners.add(this);
    writes.addListener(this);
  }

  void disable(Session session) {
    if (!clients.remove(session)) {
      return;
    }
    session.details().setTracking(null);
    broadcasts
        .values()
        .removeIf(each -> each.changes().remove(session) != null && each.changes().isEmpty());
    if (clients.isEmpty()) {
      forgetAll();
      listeners.remove(this);
      writes.removeListener(this);
    }
  }

  @Override
  public void finished(Call call, long nanos) {
    TrackingOptions options = call.session().details().tracking();
    Command command = call.command();
    if (options == null) {
      return;
    }
    if (command.has(Flag.READONLY)
        && !command.categories().contains(Category.SCRIPTING)
        && options.tracksReads()) {
      call.keys().forEach(key -> remember(key, call.session()));
    }
    if (!call.isNested()
        && call.session().transaction() == null
        && !command.has(Flag.STEERS_TRACKING)) {
      options.setExcepted(false);
    }
  }

  private void remember(Bytes key, Session session) {
    Set<Long> ids = readers.get(key);
    if (ids == null) {
      ids = new HashSet<>(2);
      readers.put(key.copy(), ids);
      keyBytes += KEY_OVERHEAD + key.length();
    }
    items += ids.add(session.id()) ? 1 : 0;
    trim();
  }

  /** An early invalidation costs a client one read, so the table gives way to everything else. */
  private void trim() {
    Budget budget = account.budget();
    account.set(weight());
    long most = budget.isTight() ? budget.slack() / 4 : budget.slack() * 4;
    while (weight() > most && !readers.isEmpty()) {
      invalidate(readers.keySet().iterator().next(), false);
    }
  }

  private long weight() {
    return keyBytes + items * ITEM_OVERHEAD + broadcastBytes;
  }

  @Override
  public void changed(Database database, Bytes key, KeyEvent event) {
    if (!event.isVisible()) {
      return;
    }
    boolean byCommand = event.isByCommand();
    for (Broadcast broadcast : broadcasts.values()) {
      if (key.startsWith(broadcast.prefix())) {
        due.add(broadcast);
        Bytes kept = key.copy();
        broadcast
            .changes()
            .forEach(
                (session, keys) -> {
                  if (wants(session, byCommand) && mayKnowOf(key, session) && keys.add(kept)) {
                    broadcastBytes += ITEM_OVERHEAD + kept.length();
                  }
                });
        account.set(weight());
      }
    }
    invalidate(key, byCommand);
  }

  private void invalidate(Bytes key, boolean byCommand) {
    Set<Long> ids = readers.remove(key);
    if (ids == null) {
      return;
    }
    keyBytes -= KEY_OVERHEAD + key.length();
    for (long id : ids) {
      items--;
      Session session = sessions.find(id);
      TrackingOptions options = session == null ? null : session.details().tracking();
      if (session != null
          && options != null
          && options.scope() != TrackingOptions.Scope.BCAST
          && wants(session, byCommand)) {
        send(session, List.of(key));
      }
    }
  }

  private static boolean mayKnowOf(Bytes key, Session session) {
    User user = session.user();
    return user == null || user.isUnrestricted() || user.readsKey(key);
  }

  private static boolean wants(Session session, boolean byCommand) {
    TrackingOptions options = session.details().tracking();
    return options != null && !(options.noLoop() && byCommand && session.isReplying());
  }

  @Override
  public void replaced(Database database) {
    flushed = true;
  }

  @Override
  public void settled() {
    if (flushed) {
      flushed = false;
      forgetAll();
      clients.forEach(session -> send(session, null));
    }
    for (Broadcast broadcast : due) {
      broadcast
          .changes()
          .forEach(
              (session, keys) -> {
                if (!keys.isEmpty()) {
                  send(session, List.copyOf(keys));
                  keys.clear();
                }
              });
    }
    due.clear();
    broadcastBytes = 0;
    trim();
    long most = config.get(MonitoringSettings.TRACKING_TABLE_MAX_KEYS);
    while (most > 0 && readers.size() > most) {
      invalidate(readers.keySet().iterator().next(), false);
    }
  }

  private void forgetAll() {
    readers.clear();
    items = 0;
    keyBytes = 0;
    account.set(0);
  }

  /** Null stands for all keys. */
  private void send(Session session, @Nullable List<Bytes> keys) {
    TrackingOptions options = Objects.requireNonNull(session.details().tracking());
    Session target = options.redirect() == 0 ? session : sessions.find(options.redirect());
    if (target == null) {
      reportBrokenRedirect(session, options);
      return;
    }
    RespWriter out = target.pushes();
    if (out.isResp3()) {
      out.push(2);
      out.bulk("invalidate");
    } else if (options.redirect() != 0 && target.isSubscribed()) {
      out.push(3);
      out.bulk("message");
      out.bulk(CHANNEL);
    } else {
      return;
    }
    if (keys == null) {
      out.nullBulk();
    } else {
      out.bulks(keys);
    }
  }

  private static void reportBrokenRedirect(Session session, TrackingOptions options) {
    options.breakRedirect();
    RespWriter out = session.pushes();
    if (out.isResp3()) {
      out.push(2);
      out.bulk("tracking-redir-broken");
      out.integer(options.redirect());
    }
  }

  void describeClients(Info.Fields fields) {
    fields.add("tracking_clients", clients.size());
  }

  void describeTable(Info.Fields fields) {
    fields
        .add("tracking_total_keys", readers.size())
        .add("tracking_total_items", items)
        .add("tracking_total_prefixes", broadcasts.size());
  }
}
