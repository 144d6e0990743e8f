package dev.vesper.cluster.route;

import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.route.Itinerary.Ticket;
import dev.vesper.type.Bytes;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One client's WATCH and EXEC on the node of their slot. The commands queue at its home. */
final class RemoteTransaction {
  /** It holds only while the guest lives, and the slot stays where it is. */
  private record Watch(int slot, long slotVersion, Leg leg) {}

  private static final Bytes[] MULTI = {Bytes.of("MULTI")};

  private final Itinerary itinerary;
  private final Courier courier;
  private @Nullable Watch watch;

  RemoteTransaction(Itinerary itinerary, Courier courier) {
    this.itinerary = itinerary;
    this.courier = courier;
  }

  /** The slot of the watched keys, or {@link KeySlots#NONE}. */
  int watchedSlot() {
    return watch == null ? KeySlots.NONE : watch.slot();
  }

  void watch(Ticket ticket, int slot, Bytes[] args) {
    courier.toOwner(
        ticket,
        slot,
        args,
        reply -> {
          if (!reply.isError()) {
            Leg leg = Objects.requireNonNull(courier.legFor(slot));
            if (watch == null) {
              watch = new Watch(slot, itinerary.map().version(slot), leg);
            } else if (!leg.equals(watch.leg())) {
              // This transaction fails in any case, and the next must not.
              leg.tell(Frame.UNWATCH);
            }
          }
          ticket.accept(reply);
        });
  }

  void unwatch() {
    if (watch != null) {
      watch.leg().tell(Frame.UNWATCH);
      watch = null;
    }
  }

  void exec(Ticket ticket, int slot, List<Bytes[]> commands, Bytes[] exec, Runnable onSuccess) {
    Leg leg = courier.legFor(slot);
    if (leg == null) {
      unwatch();
      ticket.accept(Encoded.error(Errors.NOT_SERVED));
    } else if (watch != null
        && (!leg.equals(watch.leg()) || watch.slotVersion() != itinerary.map().version(slot))) {
      unwatch();
      boolean resp3 = itinerary.session().reply().isResp3();
      ticket.accept(
          Encoded.of(
              out -> {
                out.setResp3(resp3);
                out.nullArray();
              }));
    } else {
      leg.send(MULTI, ok -> {});
      commands.forEach(command -> leg.send(command, queued -> {}));
      leg.send(
          exec,
          reply -> {
            if (reply.type() == ReplySplitter.NOT_MINE) {
              itinerary.retry(ticket, () -> exec(ticket, slot, commands, exec, onSuccess));
              return;
            }
            watch = null;
            if (!reply.isError() && !reply.isNull()) {
              onSuccess.run();
            }
            ticket.accept(reply);
          });
    }
  }
}
