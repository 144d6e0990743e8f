package dev.vesper.engine.write;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.StrayKeys;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.KeyspaceEvents;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.pubsub.PubSub;
import java.util.stream.Collectors;

/** Publishes the events that {@code notify-keyspace-events} asks for. */
final class KeyspaceNotifier {
  private final Config config;
  private final PubSub pubSub;
  private final StrayKeys strays;

  KeyspaceNotifier(Config config, PubSub pubSub, StrayKeys strays) {
    this.config = config;
    this.pubSub = pubSub;
    this.strays = strays;
  }

  void announce(Database database, Bytes key, KeyEvent event) {
    if (pubSub.hasListeners() && event.eventClass() != KeyEvent.UNANNOUNCED) {
      publish(database, key, event);
    }
  }

  private void publish(Database database, Bytes key, KeyEvent event) {
    var wanted = config.get(GeneralSettings.NOTIFY_KEYSPACE_EVENTS);
    if (!wanted.has(event.eventClass()) || strays.contains(key)) {
      return;
    }
    if (wanted.has('K')) {
      Bytes prefix = Bytes.of("__keyspace@" + database.index() + "__:");
      pubSub.announce(prefix.concat(key), Bytes.of(event.name()));
    }
    if (wanted.has('E')) {
      pubSub.announce(Bytes.of("__keyevent@" + database.index() + "__:" + event.name()), key);
    }
    if (wanted.namesFields() && !event.fields().isEmpty()) {
      publishFields("@" + database.index() + "__:", key.toString(), event, wanted);
    }
  }

  private void publishFields(String at, String key, KeyEvent event, KeyspaceEvents wanted) {
    String fields =
        event.fields().stream()
            .map(field -> field.length() + ":" + field)
            .collect(Collectors.joining(","));
    if (wanted.has('S')) {
      publish("__subkeyspace" + at + key, event.name() + "|" + fields);
    }
    if (wanted.has('T')) {
      publish("__subkeyevent" + at + event.name(), key.length() + ":" + key + "|" + fields);
    }
    if (wanted.has('I') && !key.contains("\n")) {
      event
          .fields()
          .forEach(field -> publish("__subkeyspaceitem" + at + key + "\n" + field, event.name()));
    }
    if (wanted.has('V')) {
      publish("__subkeyspaceevent" + at + event.name() + "|" + key, fields);
    }
  }

  private void publish(String channel, String message) {
    pubSub.announce(Bytes.of(channel), Bytes.of(message));
  }
}
