package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.KeyspaceListener;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one place where a change to a key reaches everyone who has to know of it. */
final class WritePath implements KeyspaceListener {
  private static final Bytes DEL = Bytes.of("DEL");

  private final Server server;
  private @Nullable KeyListener listener;

  private @Nullable KeyListener copier;

  WritePath(Server server) {
    this.server = server;
  }

  void setListener(@Nullable KeyListener keyListener) {
    listener = keyListener;
  }

  void setCopier(@Nullable KeyListener keyListener) {
    copier = keyListener;
  }

  @Override
  public void changedQuietly(Bytes key) {
    if (copier != null) {
      copier.changed(key, true);
    }
  }

  @Override
  public void changed(Database database, Bytes key) {
    changed(database, key, true);
  }

  private void changed(Database database, Bytes key, boolean byCommand) {
    server.watches().touch(database, key);
    server.blocked().signal(database, key);
    if (listener != null) {
      listener.changed(key, byCommand);
    }
    if (copier != null) {
      copier.changed(key, byCommand);
    }
  }

  @Override
  public void dropped(Database database, Bytes key) {
    changed(database, key, false);
    server.effects().add(database.index(), Effects.Audience.ALL, DEL, key);
  }

  @Override
  public void fieldsExpired(Database database, Bytes key, String removal, List<Bytes> fields) {
    changed(database, key, false);
    List<Bytes> command = new ArrayList<>(List.of(Bytes.of(removal), key));
    command.addAll(fields);
    server.effects().add(database.index(), Effects.Audience.ALL, command.toArray(new Bytes[0]));
  }

  @Override
  public void replaced(Database database) {
    server.watches().touchAll(database);
    server.blocked().signalAll(database);
    if (listener != null) {
      listener.replaced();
    }
    if (copier != null) {
      copier.replaced();
    }
  }

  @Override
  public void announce(Database database, Bytes key, KeyEvent event) {
    if (server.pubSub().hasListeners()) {
      notifySubscribers(database, key, event);
    }
  }

  private void notifySubscribers(Database database, Bytes key, KeyEvent event) {
    var wanted = server.config().get(GeneralSettings.NOTIFY_KEYSPACE_EVENTS);
    if (!wanted.has(event.eventClass()) || server.isStray(key)) {
      return;
    }
    if (wanted.has('K')) {
      Bytes prefix = Bytes.of("__keyspace@" + database.index() + "__:");
      server.pubSub().announce(prefix.concat(key), Bytes.of(event.name()));
    }
    if (wanted.has('E')) {
      server
          .pubSub()
          .announce(Bytes.of("__keyevent@" + database.index() + "__:" + event.name()), key);
    }
  }
}
