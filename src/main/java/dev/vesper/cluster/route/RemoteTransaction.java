package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.route.PendingRequests.ReplySlot;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One client's WATCH and EXEC on the node of their slot. The commands queue at its home. */
final class RemoteTransaction {
  /** It holds only while the proxy session lives, and the slot stays where it is. */
  private record Watch(int slot, String tenure, NodePipeline pipeline) {}

  private static final Bytes[] MULTI = {Bytes.of("MULTI")};

  private final PendingRequests pending;
  private final FanOut fanOut;
  private @Nullable Watch watch;

  RemoteTransaction(PendingRequests pending, FanOut fanOut) {
    this.pending = pending;
    this.fanOut = fanOut;
  }

  /** The slot of the watched keys, or {@link KeySlots#NONE}. */
  int watchedSlot() {
    return watch == null ? KeySlots.NONE : watch.slot();
  }

  void watch(ReplySlot replySlot, int slot, Bytes[] args) {
    fanOut.toOwner(
        replySlot,
        slot,
        args,
        reply -> {
          if (!reply.isError()) {
            NodePipeline pipeline = Objects.requireNonNull(fanOut.pipelineFor(slot));
            if (watch == null) {
              watch = new Watch(slot, pending.tenure(slot), pipeline);
            } else if (!pipeline.equals(watch.pipeline())) {
              // This transaction fails in any case, and the next must not.
              pipeline.tell(Frame.UNWATCH);
            }
          }
          replySlot.accept(reply);
        });
  }

  void unwatch() {
    if (watch != null) {
      watch.pipeline().tell(Frame.UNWATCH);
      watch = null;
    }
  }

  void exec(
      ReplySlot replySlot, int slot, List<Bytes[]> commands, Bytes[] exec, Runnable onSuccess) {
    NodePipeline pipeline = fanOut.pipelineFor(slot);
    if (pipeline == null) {
      unwatch();
      replySlot.accept(EncodedReply.error(Errors.NOT_SERVED));
    } else if (watch != null
        && (!pipeline.equals(watch.pipeline())
            || !watch.tenure().equals(pending.tenure(watch.slot())))) {
      unwatch();
      boolean resp3 = pending.session().reply().isResp3();
      replySlot.accept(
          EncodedReply.of(
              out -> {
                out.setResp3(resp3);
                out.nullArray();
              }));
    } else {
      pipeline.send(MULTI, ok -> {});
      commands.forEach(command -> pipeline.send(command, queued -> {}));
      pipeline.send(
          exec,
          reply -> {
            if (reply.type() == ReplySplitter.NOT_MINE) {
              pending.retry(replySlot, () -> exec(replySlot, slot, commands, exec, onSuccess));
              return;
            }
            watch = null;
            if (!reply.isError() && !reply.isNull()) {
              onSuccess.run();
            }
            replySlot.accept(reply);
          });
    }
  }
}
