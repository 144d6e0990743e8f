package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.route.PendingRequests.ReplySlot;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.args.ScanRequest;
import dev.vesper.command.spec.Gathering;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.resp.wire.ErrorCode;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sends one client's commands to the nodes that their {@link RequestPolicy} names. */
final class FanOut {
  private static final Bytes[] PING = {Bytes.of("PING")};

  /** A cluster's SCAN cursor: 15 bits of the map's version, 10 of shard, 28 of its own cursor. */
  private static final int SHARD_SHIFT = 28;

  private static final int VERSION_SHIFT = 38;
  private static final int VERSIONS = 32_749;

  private final PendingRequests pending;
  private final Mesh mesh;
  private final String self;
  private final Supplier<Future<Void>> sharing;

  /** The supplier completes when the shared settings would survive a failover. */
  FanOut(PendingRequests pending, Mesh mesh, String self, Supplier<Future<Void>> sharing) {
    this.sharing = sharing;
    this.pending = pending;
    this.mesh = mesh;
    this.self = self;
  }

  /** To the slot's owner, wherever that turns out to be, or to any shard if there is no slot. */
  void toOwner(ReplySlot replySlot, int slot, Bytes[] args, Consumer<EncodedReply> receiver) {
    send(replySlot, () -> pipelineFor(slot), args, receiver);
  }

  /** The way is looked up anew each time that a node refuses the command. */
  private void send(
      ReplySlot replySlot,
      Supplier<@Nullable NodePipeline> way,
      Bytes[] args,
      Consumer<EncodedReply> receiver) {
    NodePipeline pipeline = way.get();
    if (pipeline == null) {
      receiver.accept(EncodedReply.error(Errors.NOT_SERVED));
      return;
    }
    pipeline.send(
        args,
        reply -> {
          if (reply.type() == ReplySplitter.NOT_MINE) {
            Bytes[] instead = reply.instead();
            pending.retry(
                replySlot,
                () -> send(replySlot, way, instead.length == 0 ? args : instead, receiver));
          } else {
            receiver.accept(reply);
          }
        });
  }

  @Nullable NodePipeline pipelineFor(int slot) {
    SlotMap map = pending.map();
    return slot == KeySlots.NONE
        ? map.owners().stream().filter(this::isUp).findFirst().map(pending::toShard).orElse(null)
        : pending.toShard(map.owner(slot));
  }

  /** Splits a command whose arguments are all keys, or pairs of a key and a value. */
  void toOwners(
      ReplySlot replySlot,
      Command command,
      ResponsePolicy merge,
      Bytes[] args,
      Consumer<EncodedReply> receiver) {
    int step = ((KeySpec.Range) command.keys().get(0)).step();
    Map<String, List<Integer>> positions = new LinkedHashMap<>();
    for (int at = 1; at < args.length; at += step) {
      positions
          .computeIfAbsent(pending.map().owner(Slots.of(args[at])), owner -> new ArrayList<>())
          .add(at);
    }
    if ((args.length - 1) % step != 0 || !positions.keySet().stream().allMatch(this::isUp)) {
      receiver.accept(
          EncodedReply.error(
              (args.length - 1) % step != 0
                  ? CommandException.arity(command).reply()
                  : Errors.NOT_SERVED));
      return;
    }
    List<Consumer<EncodedReply>> parts =
        gather(
            positions.size(),
            receiver,
            replies -> combine(command, merge, List.copyOf(positions.values()), replies));
    Iterator<Consumer<EncodedReply>> next = parts.iterator();
    positions.forEach(
        (owner, own) -> {
          List<Bytes> words = new ArrayList<>(List.of(args[0]));
          own.forEach(at -> words.addAll(Arrays.asList(args).subList(at, at + step)));
          Bytes[] part = words.toArray(new Bytes[0]);
          Consumer<EncodedReply> partReceiver = next.next();
          Objects.requireNonNull(pending.toShard(owner))
              .send(
                  part,
                  reply -> {
                    if (reply.type() == ReplySplitter.NOT_MINE) {
                      pending.retry(
                          replySlot, () -> toOwners(replySlot, command, merge, part, partReceiver));
                    } else {
                      partReceiver.accept(reply);
                    }
                  });
        });
  }

  private static EncodedReply combine(
      Command command,
      ResponsePolicy merge,
      List<List<Integer>> positions,
      List<EncodedReply> replies) {
    if (merge != ResponsePolicy.BY_KEY || replies.stream().anyMatch(each -> each.type() != '*')) {
      return failing(command, replies).orElseGet(() -> ReplyMerger.merge(merge, replies));
    }
    EncodedReply[] values = new EncodedReply[positions.stream().mapToInt(List::size).sum()];
    for (int part = 0; part < replies.size(); part++) {
      Iterator<EncodedReply> elements = replies.get(part).elements().iterator();
      positions.get(part).forEach(at -> values[at - 1] = elements.next());
    }
    return EncodedReply.array(Arrays.asList(values));
  }

  /** A shard's own error would pass for a write that did nothing. */
  private static Optional<EncodedReply> failing(Command command, List<EncodedReply> replies) {
    List<EncodedReply> errors = replies.stream().filter(EncodedReply::isError).toList();
    if (!command.has(Flag.WRITE) || errors.isEmpty()) {
      return Optional.empty();
    }
    return errors.size() == replies.size()
        ? errors.stream().filter(each -> each.hasCode(ErrorCode.UNKNOWN)).findFirst()
        : Optional.of(EncodedReply.error(Errors.partly(errors.get(0).asError())));
  }

  /** Also to a node that slots are on their way to, which may hold keys already. */
  void toAllShards(ReplySlot replySlot, Command command, ResponsePolicy merge, Bytes[] args) {
    SlotMap map = pending.map();
    if (merge != ResponsePolicy.BEST && !map.owners().stream().allMatch(this::isUp)) {
      replySlot.accept(EncodedReply.error(Errors.NOT_SERVED));
      return;
    }
    if (merge == ResponsePolicy.GATHER) {
      gatherShards(replySlot, command, args);
      return;
    }
    List<String> shards = merge == ResponsePolicy.LEAST ? map.owners() : map.members();
    toShards(
        replySlot,
        shards,
        args,
        command.has(Flag.READONLY)
            ? unlessSlotsMoved(replySlot, () -> toAllShards(replySlot, command, merge, args))
            : replySlot,
        replies -> failing(command, replies).orElseGet(() -> ReplyMerger.merge(merge, replies)));
  }

  /** The first shard puts the parts together, so a cursor is where a keyless command goes. */
  private void gatherShards(ReplySlot replySlot, Command command, Bytes[] args) {
    List<String> shards = pending.map().owners();
    Consumer<EncodedReply> unlessMoved =
        unlessSlotsMoved(
            replySlot, () -> toAllShards(replySlot, command, ResponsePolicy.GATHER, args));
    if (shards.size() == 1) {
      toShards(replySlot, shards, args, unlessMoved, replies -> replies.get(0));
      return;
    }
    toShards(
        replySlot,
        shards,
        Gathering.askForPart(args),
        all -> {
          if (all.isError() || pending.isOutdated()) {
            unlessMoved.accept(all);
          } else if (!pending.session().isEnded()) {
            List<Bytes> parts = all.elements().stream().map(EncodedReply::text).toList();
            toOwner(replySlot, KeySlots.NONE, Gathering.askForWhole(args, parts), replySlot);
          }
        },
        replies ->
            replies.stream()
                .filter(EncodedReply::isError)
                .findFirst()
                .orElseGet(() -> EncodedReply.array(replies)));
  }

  /** Keys that change nodes during a read may be seen on neither, or on both. */
  private Consumer<EncodedReply> unlessSlotsMoved(ReplySlot replySlot, Runnable again) {
    return reply -> {
      if (pending.isOutdated()) {
        pending.retry(replySlot, again);
      } else {
        replySlot.accept(reply);
      }
    };
  }

  /** A node that is lost meanwhile has lost its subscribers' messages, and counts for nothing. */
  void toAllNodes(ResponsePolicy merge, Bytes[] args, Consumer<EncodedReply> receiver) {
    List<String> nodes =
        mesh.up().stream().map(node -> Objects.requireNonNull(node.nodeInfo()).id()).toList();
    toEach(
        nodes,
        args,
        receiver,
        replies -> {
          List<EncodedReply> sound = replies.stream().filter(each -> !each.isError()).toList();
          return ReplyMerger.merge(merge, sound.isEmpty() ? replies : sound);
        });
  }

  /** Runs it here. The change goes ahead of the PING, so a node that answers that has it. */
  void toHomeThenAll(ReplySlot replySlot, Bytes[] args) {
    toEach(
        List.of(self),
        args,
        reply ->
            sharing
                .get()
                .onComplete(
                    shared ->
                        confirm(
                            replySlot,
                            shared.failed() && !reply.isError()
                                ? EncodedReply.error(Errors.NOT_AGREED)
                                : reply)),
        replies -> replies.get(0));
  }

  private void confirm(ReplySlot replySlot, EncodedReply reply) {
    if (!pending.session().isEnded()) {
      toAllNodes(ResponsePolicy.FIRST, PING, pong -> replySlot.accept(reply));
    }
  }

  /** Begins again if slots have moved, as keys may have gone to a shard that it has passed. */
  void scan(ReplySlot replySlot, Bytes[] args) {
    long cursor;
    try {
      cursor = ScanRequest.cursor(args[1]);
    } catch (CommandException e) {
      replySlot.accept(EncodedReply.error(e.reply()));
      return;
    }
    List<String> shards = pending.map().owners();
    long version = pending.map().version() % VERSIONS;
    long place = cursor >>> VERSION_SHIFT == version ? cursor & ((1L << VERSION_SHIFT) - 1) : 0;
    int shard = (int) Math.min(place >>> SHARD_SHIFT, shards.size() - 1);
    Bytes[] own = args.clone();
    own[1] = Bytes.of(place & ((1L << SHARD_SHIFT) - 1));
    toShards(
        replySlot,
        List.of(shards.get(shard)),
        own,
        unlessSlotsMoved(replySlot, () -> scan(replySlot, args)),
        replies -> {
          if (replies.get(0).isError()) {
            return replies.get(0);
          }
          List<EncodedReply> page = replies.get(0).elements();
          long next = page.get(0).integer();
          long nextShard = next == 0 ? shard + 1 : shard;
          long whole =
              nextShard == shards.size()
                  ? 0
                  : version << VERSION_SHIFT | nextShard << SHARD_SHIFT | next;
          return EncodedReply.array(
              List.of(EncodedReply.of(out -> out.bulk(Bytes.of(whole))), page.get(1)));
        });
  }

  /** To those that are served. Each that changes its primary meanwhile gets it again, alone. */
  private void toShards(
      ReplySlot replySlot,
      List<String> shards,
      Bytes[] args,
      Consumer<EncodedReply> receiver,
      Function<List<EncodedReply>, EncodedReply> merge) {
    List<String> served = shards.stream().filter(this::isUp).toList();
    if (served.isEmpty()) {
      receiver.accept(EncodedReply.error(Errors.NOT_SERVED));
    }
    Iterator<Consumer<EncodedReply>> parts = gather(served.size(), receiver, merge).iterator();
    served.forEach(shard -> send(replySlot, () -> pending.toShard(shard), args, parts.next()));
  }

  private void toEach(
      List<String> nodes,
      Bytes[] args,
      Consumer<EncodedReply> receiver,
      Function<List<EncodedReply>, EncodedReply> merge) {
    List<NodePipeline> pipelines =
        nodes.stream().map(pending::pipeline).filter(Objects::nonNull).toList();
    if (pipelines.isEmpty()) {
      receiver.accept(EncodedReply.error(Errors.NOT_SERVED));
    }
    Iterator<Consumer<EncodedReply>> parts = gather(pipelines.size(), receiver, merge).iterator();
    pipelines.forEach(pipeline -> pipeline.send(args, parts.next()));
  }

  /** Receivers for so many parts. When the last has its reply, the whole gets its own. */
  private static List<Consumer<EncodedReply>> gather(
      int count, Consumer<EncodedReply> whole, Function<List<EncodedReply>, EncodedReply> merge) {
    EncodedReply[] replies = new EncodedReply[count];
    int[] missing = {count};
    return IntStream.range(0, count)
        .<Consumer<EncodedReply>>mapToObj(
            index ->
                reply -> {
                  replies[index] = reply;
                  if (--missing[0] == 0) {
                    whole.accept(merge.apply(Arrays.asList(replies)));
                  }
                })
        .toList();
  }

  private boolean isUp(String shard) {
    return pending.isServed(shard);
  }
}
