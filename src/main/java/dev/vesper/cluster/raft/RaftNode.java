package dev.vesper.cluster.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.persistence.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** One voter of the Raft group. Only {@link #start} and {@link #close} block. */
public final class RaftNode implements Closeable {
  /** After so many entries the log is replaced by a snapshot. */
  static final int SNAPSHOT_EVERY = 256;

  private final RaftServer server;
  private final RaftServer.Division division;
  private final MetadataMachine machine;
  private final ClientId client = ClientId.randomId();
  private final AtomicLong calls = new AtomicLong();
  private final ThreadPoolExecutor executor =
      new ThreadPoolExecutor(
          2, 2, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(64), RaftNode::daemon);

  private RaftNode(RaftServer server, RaftServer.Division division, MetadataMachine machine) {
    this.server = server;
    this.division = division;
    this.machine = machine;
  }

  /**
   * Takes up the log in the directory, or begins one. A node that is no founder then waits for the
   * leader to add it. The listener hears of each committed revision, on one of Ratis's threads.
   */
  public static RaftNode start(
      Disk disk,
      Path directory,
      String self,
      Metadata known,
      Transport transport,
      Consumer<Metadata> onCommit)
      throws IOException {
    RaftGroupId group =
        RaftGroupId.valueOf(UUID.nameUUIDFromBytes(known.map().clusterId().getBytes(UTF_8)));
    Parameters parameters = new Parameters();
    parameters.put(LinkRpc.PARAMETER, transport, Transport.class);
    MetadataMachine machine = new MetadataMachine(disk, onCommit);
    RaftServer server =
        RaftServer.newBuilder()
            .setServerId(RaftPeerId.valueOf(self))
            .setGroup(
                RaftGroup.valueOf(
                    group, peers(known.founders().contains(self) ? known.founders() : List.of())))
            .setOption(RaftStorage.StartupOption.RECOVER)
            .setProperties(properties(directory))
            .setParameters(parameters)
            .setStateMachine(machine)
            .build();
    try {
      server.start();
      return new RaftNode(server, server.getDivision(group), machine);
    } catch (IOException | RuntimeException e) {
      server.close();
      throw e;
    }
  }

  private static RaftProperties properties(Path directory) {
    RaftProperties all = new RaftProperties();
    RaftConfigKeys.Rpc.setType(all, new LinkRpc.Type());
    RaftServerConfigKeys.setStorageDir(all, List.of(directory.toFile()));
    RaftServerConfigKeys.Rpc.setTimeoutMin(all, millis(500));
    RaftServerConfigKeys.Rpc.setTimeoutMax(all, millis(1000));
    RaftServerConfigKeys.Rpc.setSleepTime(all, millis(100));
    // By default a leader that lost its majority sits out for 10 s, and a long pause ends the
    // server.
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(all, millis(1000));
    RaftServerConfigKeys.setCloseThreshold(all, TimeDuration.ONE_DAY);
    RaftServerConfigKeys.setStagingTimeout(all, millis(10_000));
    RaftServerConfigKeys.RetryCache.setExpiryTime(all, millis(1000));
    // The defaults are for logs of gigabytes. An entry can hold two slot maps.
    RaftServerConfigKeys.Log.Appender.setBufferByteLimit(all, SizeInBytes.valueOf("1MB"));
    RaftServerConfigKeys.Log.setWriteBufferSize(all, SizeInBytes.valueOf("1100KB"));
    RaftServerConfigKeys.Log.Appender.setSnapshotChunkSizeMax(all, SizeInBytes.valueOf("256KB"));
    RaftServerConfigKeys.Log.setSegmentSizeMax(all, SizeInBytes.valueOf("64KB"));
    RaftServerConfigKeys.Log.setPreallocatedSize(all, SizeInBytes.valueOf("64KB"));
    RaftServerConfigKeys.Log.setSegmentCacheNumMax(all, 2);
    RaftServerConfigKeys.Log.setPurgeGap(all, 1);
    RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(all, true);
    RaftServerConfigKeys.Log.setLogMetadataEnabled(all, false);
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(all, true);
    RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(all, SNAPSHOT_EVERY);
    RaftServerConfigKeys.Snapshot.setTriggerWhenStopEnabled(all, false);
    RaftServerConfigKeys.Snapshot.setRetentionFileNum(all, 2);
    return all;
  }

  /** False once Ratis has stopped, as it does when its disk fails. It can be started anew. */
  public boolean isAlive() {
    return division.getInfo().isAlive() && !machine.hasFailed();
  }

  public boolean isLeader() {
    return division.getInfo().isLeaderReady();
  }

  /** Those whose votes count. Empty while that is changing. */
  public List<String> voters() {
    RaftConfiguration configuration = division.getRaftConf();
    return configuration.getPreviousPeers().isEmpty()
        ? configuration.getCurrentPeers().stream()
            .map(peer -> peer.getId().toString())
            .sorted()
            .toList()
        : List.of();
  }

  /** Answers what another voter has given to its {@link Transport}. */
  public CompletableFuture<String> answer(String method, String request) {
    return call(() -> LinkRpc.serve(server, method, request));
  }

  /**
   * For the leader. Completes after the listener has heard of the outcome. While the log is empty,
   * no node can know of a revision but the first.
   */
  public CompletableFuture<Void> submit(Change change, Metadata known) {
    return machine.isEmpty() && known.revision() == 0
        ? append(new Change.Found(known)).thenCompose(founded -> append(change))
        : append(change);
  }

  private CompletableFuture<Void> append(Change change) {
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(client)
            .setServerId(server.getId())
            .setGroupId(division.getMemberId().getGroupId())
            .setCallId(calls.incrementAndGet())
            .setMessage(Message.valueOf(change.toJson().encode()))
            .setType(RaftClientRequest.writeRequestType())
            .build();
    return outcome(() -> server.submitClientRequestAsync(request));
  }

  /**
   * For the leader. Ratis goes through a joint configuration, once the newcomers have caught up.
   */
  public CompletableFuture<Void> setVoters(List<String> from, List<String> to) {
    SetConfigurationRequest request =
        new SetConfigurationRequest(
            client,
            server.getId(),
            division.getMemberId().getGroupId(),
            calls.incrementAndGet(),
            SetConfigurationRequest.Arguments.newBuilder()
                .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
                .setServersInCurrentConf(peers(from))
                .setServersInNewConf(peers(to))
                .build());
    return outcome(() -> server.setConfigurationAsync(request));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The inner one is composed.
  private CompletableFuture<Void> outcome(Callable<CompletableFuture<RaftClientReply>> request) {
    return call(request)
        .thenCompose(reply -> reply)
        .thenCompose(
            done ->
                done.isSuccess()
                    ? CompletableFuture.completedFuture(null)
                    : CompletableFuture.failedFuture(done.getException()));
  }

  private <T> CompletableFuture<T> call(Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      executor.execute(
          () -> {
            try {
              result.complete(work.call());
            } catch (Exception e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(e);
    }
    return result;
  }

  @Override
  public void close() throws IOException {
    executor.shutdown();
    server.close();
  }

  private static List<RaftPeer> peers(List<String> ids) {
    return ids.stream().map(id -> RaftPeer.newBuilder().setId(id).build()).toList();
  }

  private static TimeDuration millis(long count) {
    return TimeDuration.valueOf(count, TimeUnit.MILLISECONDS);
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "vesper-raft");
    thread.setDaemon(true);
    return thread;
  }
}
