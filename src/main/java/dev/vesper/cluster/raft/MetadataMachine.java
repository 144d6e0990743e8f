package dev.vesper.cluster.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.ratis.io.MD5Hash;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.statemachine.impl.SingleFileSnapshotInfo;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.MD5FileUtil;
import org.jspecify.annotations.Nullable;

/** Applies committed changes to the metadata, and keeps snapshots of it as JSON. */
final class MetadataMachine extends BaseStateMachine {
  private final SimpleStateMachineStorage storage = new SimpleStateMachineStorage();
  private final Disk disk;
  private final Consumer<Metadata> onCommit;
  private volatile @Nullable Metadata metadata;
  private volatile boolean failed;

  MetadataMachine(Disk disk, Consumer<Metadata> onCommit) {
    this.disk = disk;
    this.onCommit = onCommit;
  }

  /** Whether no {@link Change.Found} has been applied yet. */
  boolean isEmpty() {
    return metadata == null;
  }

  /** Ratis takes no more entries once it has failed to write one. */
  boolean hasFailed() {
    return failed;
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage files)
      throws IOException {
    super.initialize(server, group, files);
    storage.init(files);
    reinitialize();
  }

  @Override
  public void pause() {
    getLifeCycle().compareAndTransition(LifeCycle.State.RUNNING, LifeCycle.State.PAUSING);
    getLifeCycle().compareAndTransition(LifeCycle.State.PAUSING, LifeCycle.State.PAUSED);
  }

  @Override
  public void reinitialize() throws IOException {
    getLifeCycle().startAndTransition(this::load, IOException.class);
  }

  private void load() throws IOException {
    SingleFileSnapshotInfo snapshot = storage.loadLatestSnapshot();
    if (snapshot != null) {
      publish(Metadata.fromJson(new JsonObject(Files.readString(snapshot.getFile().getPath()))));
      setLastAppliedTermIndex(snapshot.getTermIndex());
    }
  }

  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
    LogEntryProto entry = transaction.getLogEntry();
    Change change =
        Change.fromJson(
            new JsonObject(entry.getStateMachineLogEntry().getLogData().toStringUtf8()));
    Metadata last = metadata;
    if (last != null) {
      publish(change.applyTo(last));
    } else if (change instanceof Change.Found found) {
      publish(found.first());
    }
    updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
    return CompletableFuture.completedFuture(Message.EMPTY);
  }

  private void publish(Metadata next) {
    metadata = next;
    onCommit.accept(next);
  }

  @Override
  public long takeSnapshot() throws IOException {
    Metadata last = metadata;
    TermIndex position = getLastAppliedTermIndex();
    if (last == null) {
      return RaftLog.INVALID_LOG_INDEX;
    }
    Path path = storage.getSnapshotFile(position.getTerm(), position.getIndex()).toPath();
    try (AtomicFile file = new AtomicFile(disk, path)) {
      file.write(last.toJson().encode().getBytes(UTF_8));
      file.commit();
    }
    MD5Hash digest = MD5FileUtil.computeMd5ForFile(path.toFile());
    MD5FileUtil.saveMD5File(path.toFile(), digest);
    storage.updateLatestSnapshot(new SingleFileSnapshotInfo(new FileInfo(path, digest), position));
    return position.getIndex();
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    return storage;
  }

  @Override
  public void notifyLogFailed(Throwable cause, LogEntryProto entry) {
    failed = true;
  }
}
