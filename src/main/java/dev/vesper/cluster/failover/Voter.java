package dev.vesper.cluster.failover;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.raft.RaftNode;
import dev.vesper.cluster.shard.Spares;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Scheduler;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs Raft on this node while the metadata says so, and starts it again if it fails. */
final class Voter {
  /** The first word of one voter's question to another. A method and its request follow. */
  static final String QUESTION = "RAFT";

  private static final Logger LOG = LoggerFactory.getLogger(Voter.class);
  private static final long TICKS_BETWEEN_STARTS = 8;

  private final Path directory;
  private final Loop loop;
  private final Scheduler scheduler;
  private final Disk disk;
  private final DiskThread thread;
  private final Mesh mesh;
  private final Ownership ownership;
  private final Absences absences;
  private @Nullable RaftNode raft;
  private Future<?> work = Future.succeededFuture();
  private Future<?> reseating = Future.succeededFuture();
  private long ticksToWait;
  private boolean closed;
  private String lastComplaint = "";

  Voter(
      Config config,
      Loop loop,
      Scheduler scheduler,
      Persistence persistence,
      Mesh mesh,
      Ownership ownership,
      Absences absences) {
    this.directory = directory(config);
    this.loop = loop;
    this.scheduler = scheduler;
    this.disk = persistence.disk();
    this.thread = persistence.thread("raft-start");
    this.mesh = mesh;
    this.ownership = ownership;
    this.absences = absences;
  }

  static Path directory(Config config) {
    return config.get(PersistenceSettings.DIR).resolve("raft");
  }

  void tick() {
    Metadata metadata = ownership.metadata();
    RaftNode running = raft;
    if (closed || metadata == null || !work.isComplete()) {
      return;
    } else if (running == null) {
      if (--ticksToWait <= 0 && metadata.voters().contains(ownership.id())) {
        ticksToWait = TICKS_BETWEEN_STARTS;
        work = start(metadata);
      }
    } else if (!running.isAlive()) {
      work = stop();
    } else if (running.isLeader() && reseating.isComplete()) {
      reseat(running, metadata);
    }
  }

  /** It answers no other voter before a restart would insist on finding its log. */
  private Future<?> start(Metadata metadata) {
    List<RaftNode> started = new ArrayList<>();
    return thread
        .run(
            () ->
                started.add(
                    RaftNode.start(
                        disk, directory, ownership.id(), metadata, this::ask, this::committed)))
        .compose(running -> ownership.markAsVoter())
        .onSuccess(marked -> raft = started.get(0))
        .recover(
            cause -> {
              if (!Disk.describe(cause).equals(lastComplaint)) {
                lastComplaint = Disk.describe(cause);
                LOG.warn("This node cannot vote yet: {}.", lastComplaint);
              }
              return started.isEmpty()
                  ? Future.succeededFuture()
                  : thread.run(started.get(0)::close);
            });
  }

  private Future<Void> stop() {
    RaftNode running = raft;
    raft = null;
    return running == null ? Future.succeededFuture() : thread.run(running::close);
  }

  Future<Void> close() {
    closed = true;
    return work.transform(ended -> stop());
  }

  /**
   * A newcomer is named before it is added, so that it runs Raft, and a leaver is until it is out.
   */
  private void reseat(RaftNode leader, Metadata metadata) {
    List<String> seated = leader.voters();
    if (seated.isEmpty()) {
      return;
    }
    List<String> candidates =
        Spares.fitNodes(mesh).stream()
            .sorted(Comparator.comparing(node -> metadata.shardOf(node) == null))
            .toList();
    List<String> wanted =
        VoterPlan.next(
            seated, candidates, node -> absences.isLost(node) && metadata.shardOf(node) == null);
    List<String> named =
        Stream.concat(seated.stream(), wanted.stream()).distinct().sorted().toList();
    if (!named.equals(metadata.voters())) {
      reseating = onLoop(leader.submit(new Change.SetVoters(metadata.voters(), named), metadata));
    } else if (!wanted.equals(seated)) {
      reseating =
          onLoop(leader.setVoters(seated, wanted))
              .onSuccess(
                  done ->
                      LOG.info(
                          "The voters are now {}.",
                          wanted.stream()
                              .map(NodeInfo::shortId)
                              .collect(Collectors.joining(", "))));
    }
  }

  /**
   * Answers a {@link Proposer}. What does not apply to a committed revision applies to no later
   * one.
   */
  Future<String> propose(Bytes json) {
    Metadata metadata = ownership.metadata();
    Change change = Change.fromJson(new JsonObject(json.toUtf8()));
    if (metadata != null && change.applyTo(metadata).revision() == metadata.revision()) {
      return Future.succeededFuture("");
    }
    return metadata == null || raft == null || !raft.isLeader()
        ? Future.failedFuture("not the leader")
        : onLoop(raft.submit(change, metadata)).map("");
  }

  Future<String> answer(Bytes method, Bytes request) {
    return raft == null
        ? Future.failedFuture("not a voter")
        : onLoop(raft.answer(method.toString(), request.toString()));
  }

  private CompletableFuture<String> ask(String id, String method, String request) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    loop.submit(
        () -> {
          Node node = mesh.node(id);
          Future<String> asked =
              node == null || raft == null
                  ? Future.failedFuture("it is down")
                  : node.uplink()
                      .ask(List.of(Bytes.of(QUESTION), Bytes.of(method), Bytes.of(request)));
          asked.onSuccess(answer::complete).onFailure(answer::completeExceptionally);
        });
    return answer;
  }

  private void committed(Metadata metadata) {
    loop.submit(
        () -> {
          ownership.learn(metadata);
          scheduler.turn();
        });
  }

  private <T> Future<T> onLoop(CompletableFuture<T> result) {
    Promise<T> done = Promise.promise();
    var unused =
        result.whenComplete((value, cause) -> loop.submit(() -> done.complete(value, cause)));
    return done.future();
  }
}
