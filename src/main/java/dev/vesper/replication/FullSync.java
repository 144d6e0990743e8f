package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.client.Clients;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.snapshot.Snapshots;
import dev.vesper.replication.Replica.State;
import dev.vesper.session.Session;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives replicas a snapshot. It goes to a file first, so that a slow replica holds up no other
 * snapshot, and all that were waiting share it.
 */
final class FullSync {
  private static final Logger LOG = LoggerFactory.getLogger(FullSync.class);
  private static final int PIECE = 512 * 1024;
  private static final int MOST_UNREAD = 2 * PIECE;

  private final Loop loop;
  private final Clients clients;
  private final Scheduler scheduler;
  private final Replicas replicas;
  private final ReplicationStream stream;
  private final Snapshots snapshots;
  private final DiskThread thread;
  private final Supplier<Path> file;
  private boolean saving;

  FullSync(
      Loop loop,
      Clients clients,
      Scheduler scheduler,
      Replicas replicas,
      ReplicationStream stream,
      Snapshots snapshots,
      DiskThread thread,
      Supplier<Path> file) {
    this.loop = loop;
    this.clients = clients;
    this.scheduler = scheduler;
    this.replicas = replicas;
    this.stream = stream;
    this.snapshots = snapshots;
    this.thread = thread;
    this.file = file;
  }

  /** Starts on the replicas that are queued, if it can. The stream is in this database. */
  void startIfDue(int streamDatabase) {
    List<Replica> queued = replicas.in(State.QUEUED);
    if (queued.isEmpty() || saving || snapshots.isBusy()) {
      return;
    }
    boolean onlyFunctions = queued.get(0).wantsOnlyFunctions;
    boolean valkey = queued.get(0).isValkey9;
    List<Replica> group =
        queued.stream()
            .filter(each -> each.wantsOnlyFunctions == onlyFunctions && each.isValkey9 == valkey)
            .toList();
    stream.send();
    stream.forgetSelection();
    for (Replica replica : group) {
      replica.state = State.SAVING;
      if (replica.usesPsync) {
        replica.send("+FULLRESYNC " + stream.id() + " " + stream.offset() + "\r\n");
      }
    }
    Map<String, Object> facts =
        Map.of(
            "repl-stream-db",
            streamDatabase,
            "repl-id",
            stream.id(),
            "repl-offset",
            stream.offset());
    Path path = file.get();
    List<FileChannel> channels = new ArrayList<>();
    saving = true;
    snapshots
        .write(path, facts, !onlyFunctions, valkey, () -> {})
        .compose(written -> thread.run(() -> openAndUnlink(path, group.size(), channels)))
        .onComplete(
            opened -> {
              saving = false;
              if (opened.failed()) {
                LOG.warn(
                    "Could not write a snapshot for replicas: {}.", Disk.describe(opened.cause()));
                group.forEach(replica -> replicas.drop(replica, "its snapshot failed"));
              }
              for (int i = 0; i < channels.size(); i++) {
                group.get(i).state = State.SENDING;
                group.get(i).heardAt = replicas.now();
                send(group.get(i), channels.get(i));
              }
            });
  }

  private static void openAndUnlink(Path path, int count, List<FileChannel> channels)
      throws IOException {
    try {
      for (int i = 0; i < count; i++) {
        channels.add(FileChannel.open(path));
      }
    } finally {
      Files.delete(path);
    }
  }

  private void send(Replica replica, FileChannel channel) {
    if (replica.session.isEnded()) {
      thread.run(channel::close);
    } else if (replica.unread() > MOST_UNREAD) {
      loop.after(1, () -> send(replica, channel));
    } else {
      List<Bytes> pieces = new ArrayList<>();
      thread
          .run(() -> read(channel, pieces))
          .onComplete(
              read -> {
                if (read.failed()) {
                  replicas.drop(replica, Disk.describe(read.cause()));
                }
                pieces.forEach(replica::send);
                replica.heardAt = replicas.now();
                if (channel.isOpen()) {
                  send(replica, channel);
                } else if (replica.wantsOnlySnapshot) {
                  clients.end(replica.session, Session.State.CLOSED);
                } else {
                  LOG.info(
                      "The replica {} has been sent its snapshot.",
                      replica.session.peer().remote());
                  replica.goOnline(replicas.now());
                }
                scheduler.turn();
              });
    }
  }

  /** Reads the next piece, after the file's length if it is the first. Closes after the last. */
  private static void read(FileChannel channel, List<Bytes> pieces) throws IOException {
    if (channel.position() == 0) {
      pieces.add(Bytes.of("$" + channel.size() + "\r\n"));
    }
    byte[] piece = new byte[(int) Math.min(PIECE - 64, channel.size() - channel.position())];
    pieces.add(new Bytes(piece, 0, channel.read(ByteBuffer.wrap(piece))));
    if (channel.position() == channel.size()) {
      channel.close();
    }
  }
}
