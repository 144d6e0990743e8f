package dev.vesper.engine.write;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.StrayKeys;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.pubsub.PubSub;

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
  }
}
