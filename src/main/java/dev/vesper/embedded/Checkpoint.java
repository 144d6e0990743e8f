package dev.vesper.embedded;

import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.ModuleStates;
import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.InternalClient;
import dev.vesper.engine.Pause;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.script.Scripting;
import dev.vesper.session.Sessions;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A server's keys, functions, scripts, settings and users at one moment. They come back by
 * commands, so that clients' caches, watched keys, the log and replicas all follow.
 */
final class Checkpoint {
  private final Config config;
  private final Sessions sessions;
  private final Pause pause;
  private final BlockedCommands blocked;
  private final InternalClient internalClient;
  private final Map<Setting<?>, String> settings = new LinkedHashMap<>();
  private final Map<String, String> users;
  private final boolean wasReplica;
  private final List<Effect> data = new ArrayList<>();

  Checkpoint(
      Config config,
      Keyspace keyspace,
      ValueFormats formats,
      Sessions sessions,
      Pause pause,
      BlockedCommands blocked,
      InternalClient internalClient,
      ModuleStates modules,
      Scripting scripting) {
    this.config = config;
    this.sessions = sessions;
    this.pause = pause;
    this.blocked = blocked;
    this.internalClient = internalClient;
    config.settings().all().stream()
        .filter(
            setting -> !setting.is(Setting.Trait.IMMUTABLE) && !setting.is(Setting.Trait.FILE_ONLY))
        .forEach(setting -> settings.put(setting, config.text(setting)));
    users = currentUsers();
    wasReplica = isReplica();
    data.add(Effect.of("SCRIPT").and("FLUSH"));
    scripting.loadedScripts().forEach(body -> data.add(Effect.of("SCRIPT").and("LOAD").and(body)));
    // A replica's data is its master's business.
    if (!wasReplica) {
      data.add(Effect.of("FLUSHALL"));
      modules.commands().forEach(words -> data.add(Effect.of(words)));
      data.add(Effect.of("FUNCTION").and("FLUSH"));
      scripting
          .libraries()
          .sources()
          .forEach(code -> data.add(Effect.of("FUNCTION").and("LOAD").and(code)));
      keyspace.databases().stream().filter(db -> db.size() > 0).forEach(db -> record(db, formats));
    }
  }

  private boolean isReplica() {
    return config.get(ReplicationSettings.REPLICAOF).isPresent();
  }

  private void record(Database db, ValueFormats formats) {
    data.add(Effect.of("SELECT").and(db.index()));
    List<Bytes> keys = new ArrayList<>();
    db.forEachKey(key -> keys.add(key.copy()));
    for (Bytes key : keys) {
      long expireAt = db.expireAt(key);
      Value value = db.peek(key);
      if (value != null) {
        data.add(
            Effect.of("RESTORE")
                .and(key)
                .and(expireAt == Value.NEVER ? 0 : expireAt)
                .and(DumpPayload.encode(formats, value, RdbWriter.NEWEST_VERSION))
                .and("ABSTTL"));
      }
    }
  }

  private Map<String, String> currentUsers() {
    return sessions.users().all().stream().collect(Collectors.toMap(User::name, User::describe));
  }

  /** Only between commands. */
  Future<Void> restore() {
    pause.end();
    // Left waiting, the last test's BLPOP would take the next test's item.
    blocked.all().forEach(waiter -> blocked.unblock(waiter, null));
    restoreSettings();
    List<Effect> commands = userCommands();
    if (isReplica() && !wasReplica) {
      commands.add(Effect.of("REPLICAOF").and("NO").and("ONE"));
    }
    commands.addAll(data);
    commands.add(Effect.of("ACL").and("LOG").and("RESET"));
    commands.add(Effect.of("LATENCY").and("RESET"));
    commands.add(Effect.of("SLOWLOG").and("RESET"));
    commands.add(Effect.of("CONFIG").and("RESETSTAT"));
    return internalClient.run(commands);
  }

  private void restoreSettings() {
    config.set(
        settings.entrySet().stream()
            .filter(each -> !config.text(each.getKey()).equals(each.getValue()))
            .map(each -> Map.entry(each.getKey().name(), each.getValue()))
            .toList(),
        true);
  }

  private List<Effect> userCommands() {
    List<Effect> commands = new ArrayList<>();
    Map<String, String> current = currentUsers();
    current.keySet().stream()
        .filter(name -> !users.containsKey(name))
        .forEach(name -> commands.add(Effect.of("ACL").and("DELUSER").and(name)));
    users.forEach(
        (name, line) -> {
          if (!line.equals(current.get(name))) {
            // The line begins with "user" and the name.
            List<Bytes> rules = Stream.of(line.split(" ", -1)).skip(2).map(Bytes::of).toList();
            commands.add(Effect.of("ACL").and("SETUSER").and(name).and("reset").and(rules));
          }
        });
    return commands;
  }
}
