package dev.vesper.cluster.route;

import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.route.Itinerary.Ticket;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.Flag;
import dev.vesper.command.KeySpec;
import dev.vesper.command.ScanRequest;
import dev.vesper.type.Bytes;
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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sends one client's commands to the nodes that their {@link Reach} names. */
final class Courier {
  private static final Bytes[] PING = {Bytes.of("PING")};
  private static final Bytes UNKNOWN = Bytes.of("UNKNOWN ");

  /** A cluster's SCAN cursor: 15 bits of the map's version, 10 of shard, 28 of its own cursor. */
  private static final int SHARD_SHIFT = 28;

  private static final int VERSION_SHIFT = 38;
  private static final int VERSIONS = 32_749;

  private final Itinerary itinerary;
  private final Mesh mesh;
  private final String self;

  Courier(Itinerary itinerary, Mesh mesh, String self) {
    this.itinerary = itinerary;
    this.mesh = mesh;
    this.self = self;
  }

  /** To the slot's owner, wherever that turns out to be, or to any shard if there is no slot. */
  void toOwner(Ticket ticket, int slot, Bytes[] args, Consumer<Encoded> receiver) {
    Leg leg = legFor(slot);
    if (leg == null) {
      receiver.accept(Encoded.error(Errors.NOT_SERVED));
      return;
    }
    leg.send(
        args,
        reply -> {
          if (reply.type() == ReplySplitter.NOT_MINE) {
            Bytes[] instead = reply.elements().stream().map(Encoded::text).toArray(Bytes[]::new);
            itinerary.retry(
                ticket,
                () -> toOwner(ticket, slot, instead.length == 0 ? args : instead, receiver));
          } else {
            receiver.accept(reply);
          }
        });
  }

  @Nullable Leg legFor(int slot) {
    SlotMap map = itinerary.map();
    return slot == KeySlots.NONE
        ? map.owners().stream().filter(this::isUp).findFirst().map(itinerary::leg).orElse(null)
        : itinerary.leg(map.owner(slot));
  }

  /** Splits a command whose arguments are all keys, or pairs of a key and a value. */
  void toOwners(
      Ticket ticket, Command command, Merge merge, Bytes[] args, Consumer<Encoded> receiver) {
    int step = ((KeySpec.Range) command.keys().get(0)).step();
    Map<String, List<Integer>> positions = new LinkedHashMap<>();
    for (int at = 1; at < args.length; at += step) {
      positions
          .computeIfAbsent(itinerary.map().owner(Slots.of(args[at])), owner -> new ArrayList<>())
          .add(at);
    }
    if ((args.length - 1) % step != 0 || !positions.keySet().stream().allMatch(this::isUp)) {
      receiver.accept(
          Encoded.error(
              (args.length - 1) % step != 0
                  ? String.valueOf(CommandException.arity(command).getMessage())
                  : Errors.NOT_SERVED));
      return;
    }
    List<Consumer<Encoded>> parts =
        gather(
            positions.size(),
            receiver,
            replies -> combine(command, merge, List.copyOf(positions.values()), replies));
    Iterator<Consumer<Encoded>> next = parts.iterator();
    positions.forEach(
        (owner, own) -> {
          List<Bytes> words = new ArrayList<>(List.of(args[0]));
          own.forEach(at -> words.addAll(Arrays.asList(args).subList(at, at + step)));
          Bytes[] part = words.toArray(new Bytes[0]);
          Consumer<Encoded> partReceiver = next.next();
          Objects.requireNonNull(itinerary.leg(owner))
              .send(
                  part,
                  reply -> {
                    if (reply.type() == ReplySplitter.NOT_MINE) {
                      itinerary.retry(
                          ticket, () -> toOwners(ticket, command, merge, part, partReceiver));
                    } else {
                      partReceiver.accept(reply);
                    }
                  });
        });
  }

  private static Encoded combine(
      Command command, Merge merge, List<List<Integer>> positions, List<Encoded> replies) {
    if (replies.stream().anyMatch(each -> each.type() != '*')) {
      return failing(command, replies).orElseGet(() -> merge.apply(replies));
    }
    Encoded[] values = new Encoded[positions.stream().mapToInt(List::size).sum()];
    for (int part = 0; part < replies.size(); part++) {
      Iterator<Encoded> elements = replies.get(part).elements().iterator();
      positions.get(part).forEach(at -> values[at - 1] = elements.next());
    }
    return Encoded.array(Arrays.asList(values));
  }

  /** A shard's own error would pass for a write that did nothing. */
  private static Optional<Encoded> failing(Command command, List<Encoded> replies) {
    List<Encoded> errors = replies.stream().filter(Encoded::isError).toList();
    if (!command.has(Flag.WRITE) || errors.isEmpty()) {
      return Optional.empty();
    }
    return errors.size() == replies.size()
        ? errors.stream().filter(each -> each.text().startsWith(UNKNOWN)).findFirst()
        : Optional.of(Encoded.error(Errors.PARTLY + ": " + errors.get(0).text()));
  }

  /** Also to a node that slots are on their way to, which may hold keys already. */
  void toAllShards(Ticket ticket, Command command, Merge merge, Bytes[] args) {
    SlotMap map = itinerary.map();
    if (merge != Merge.BEST && !map.owners().stream().allMatch(this::isUp)) {
      ticket.accept(Encoded.error(Errors.NOT_SERVED));
      return;
    }
    List<String> shards = merge == Merge.LEAST ? map.owners() : map.members();
    toEach(
        shards,
        args,
        command.has(Flag.READONLY)
            ? unlessSlotsMoved(ticket, () -> toAllShards(ticket, command, merge, args))
            : ticket,
        replies -> failing(command, replies).orElseGet(() -> merge.apply(replies)));
  }

  /** Keys that change nodes during a read may be seen on neither, or on both. */
  private Consumer<Encoded> unlessSlotsMoved(Ticket ticket, Runnable again) {
    return reply -> {
      if (itinerary.isOutdated()) {
        itinerary.retry(ticket, again);
      } else {
        ticket.accept(reply);
      }
    };
  }

  /** A node that is lost meanwhile has lost its subscribers' messages, and counts for nothing. */
  void toAllNodes(Merge merge, Bytes[] args, Consumer<Encoded> receiver) {
    List<String> nodes =
        mesh.up().stream().map(node -> Objects.requireNonNull(node.card()).id()).toList();
    toEach(
        nodes,
        args,
        receiver,
        replies -> {
          List<Encoded> sound = replies.stream().filter(each -> !each.isError()).toList();
          return merge.apply(sound.isEmpty() ? replies : sound);
        });
  }

  /** Runs it here. The change goes ahead of the PING, so a node that answers that has it. */
  void toHomeThenAll(Ticket ticket, Bytes[] args) {
    toEach(
        List.of(self),
        args,
        reply -> toAllNodes(Merge.FIRST, PING, pong -> ticket.accept(reply)),
        Merge.FIRST::apply);
  }

  /** Begins again if slots have moved, as keys may have gone to a shard that it has passed. */
  void scan(Ticket ticket, Bytes[] args) {
    long cursor;
    try {
      cursor = ScanRequest.cursor(args[1]);
    } catch (CommandException e) {
      ticket.accept(Encoded.error(String.valueOf(e.getMessage())));
      return;
    }
    List<String> shards = itinerary.map().owners();
    long version = itinerary.map().version() % VERSIONS;
    long place = cursor >>> VERSION_SHIFT == version ? cursor & ((1L << VERSION_SHIFT) - 1) : 0;
    int shard = (int) Math.min(place >>> SHARD_SHIFT, shards.size() - 1);
    Bytes[] own = args.clone();
    own[1] = Bytes.of(place & ((1L << SHARD_SHIFT) - 1));
    toEach(
        List.of(shards.get(shard)),
        own,
        unlessSlotsMoved(ticket, () -> scan(ticket, args)),
        replies -> {
          if (replies.get(0).isError()) {
            return replies.get(0);
          }
          List<Encoded> page = replies.get(0).elements();
          long next = page.get(0).integer();
          long nextShard = next == 0 ? shard + 1 : shard;
          long whole =
              nextShard == shards.size()
                  ? 0
                  : version << VERSION_SHIFT | nextShard << SHARD_SHIFT | next;
          return Encoded.array(List.of(Encoded.of(out -> out.bulk(Bytes.of(whole))), page.get(1)));
        });
  }

  private void toEach(
      List<String> nodes,
      Bytes[] args,
      Consumer<Encoded> receiver,
      Function<List<Encoded>, Encoded> merge) {
    List<Leg> legs = nodes.stream().map(itinerary::leg).filter(Objects::nonNull).toList();
    if (legs.isEmpty()) {
      receiver.accept(Encoded.error(Errors.NOT_SERVED));
    }
    Iterator<Consumer<Encoded>> parts = gather(legs.size(), receiver, merge).iterator();
    legs.forEach(leg -> leg.send(args, parts.next()));
  }

  /** Receivers for so many parts. When the last has its reply, the whole gets its own. */
  private static List<Consumer<Encoded>> gather(
      int count, Consumer<Encoded> whole, Function<List<Encoded>, Encoded> merge) {
    Encoded[] replies = new Encoded[count];
    int[] missing = {count};
    return IntStream.range(0, count)
        .<Consumer<Encoded>>mapToObj(
            index ->
                reply -> {
                  replies[index] = reply;
                  if (--missing[0] == 0) {
                    whole.accept(merge.apply(Arrays.asList(replies)));
                  }
                })
        .toList();
  }

  private boolean isUp(String node) {
    return mesh.node(node) != null;
  }
}
