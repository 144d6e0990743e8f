package dev.vesper.engine.write;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect.Audience;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.KeyspaceListener;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.session.BlockedClients;
import dev.vesper.session.WatchedKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The one place where a change to a key reaches everyone who has to know of it. */
public final class WritePath implements KeyspaceListener {
  private static final Bytes DEL = Bytes.of("DEL");

  private final WatchedKeys watches;
  private final BlockedClients blocked;
  private final Effects effects;
  private final KeyspaceNotifier notifier;

  /** Replaced, never changed, since a listener may leave while it is being told. */
  private WriteListener[] listeners = {};

  private boolean written;

  WritePath(
      WatchedKeys watches, BlockedClients blocked, Effects effects, KeyspaceNotifier notifier) {
    this.watches = watches;
    this.blocked = blocked;
    this.effects = effects;
    this.notifier = notifier;
  }

  public void addListener(WriteListener listener) {
    listeners =
        Stream.concat(Stream.of(listeners), Stream.of(listener))
            .distinct()
            .toArray(WriteListener[]::new);
  }

  public void removeListener(WriteListener listener) {
    listeners =
        Stream.of(listeners).filter(each -> !each.equals(listener)).toArray(WriteListener[]::new);
  }

  /** A handler begins or goes on. Returns what {@link #leave} needs, as handlers nest. */
  public boolean enter(boolean hasWritten) {
    boolean outer = written;
    written = hasWritten;
    return outer;
  }

  /** The handler has returned. Tells whether its command has written. */
  public boolean leave(boolean outer) {
    boolean own = written;
    written |= outer;
    return own;
  }

  /** Whether the innermost command under way could still fail and have had no effect. */
  public boolean hasChangedNothing() {
    return !written;
  }

  void markWritten() {
    written = true;
  }

  @Override
  public void changed(Database database, Bytes key, KeyEvent event) {
    written |= event.isByCommand();
    if (event.isVisible()) {
      watches.touch(database, key);
    }
    if (event.kind() != KeyEvent.Kind.QUIET) {
      blocked.signal(database, key);
    }
    for (WriteListener listener : listeners) {
      listener.changed(database, key, event);
    }
  }

  @Override
  public void dropped(Database database, Bytes key, KeyEvent event) {
    changed(database, key, event);
    effects.add(database.index(), Audience.ALL, DEL, key);
  }

  @Override
  public void fieldsExpired(
      Database database, Bytes key, KeyEvent event, String removal, List<Bytes> fields) {
    changed(database, key, event);
    List<Bytes> command = new ArrayList<>(List.of(Bytes.of(removal), key));
    command.addAll(fields);
    effects.add(database.index(), Audience.ALL, command.toArray(new Bytes[0]));
  }

  @Override
  public void replaced(Database database) {
    written = true;
    watches.touchAll(database);
    blocked.signalAll(database);
    for (WriteListener listener : listeners) {
      listener.replaced(database);
    }
  }

  @Override
  public void flushed(Database database) {
    for (WriteListener listener : listeners) {
      listener.flushed(database);
    }
  }

  @Override
  public void flushedAll() {
    for (WriteListener listener : listeners) {
      listener.flushedAll();
    }
  }

  @Override
  public void announce(Database database, Bytes key, KeyEvent event) {
    notifier.announce(database, key, event);
  }
}
