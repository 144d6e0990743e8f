package dev.vesper.cluster.failover;

import dev.vesper.persistence.aof.Layout;
import dev.vesper.persistence.aof.Manifest;
import dev.vesper.testing.Await;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** Does harm to a cluster, a few faults at a time, and mends it. */
final class Nemesis {
  enum Fault {
    KILL,
    TERMINATE,
    FREEZE,
    ISOLATE,
    /** Nothing arrives at the node. */
    DEAFEN,
    /** Nothing leaves it. */
    MUTE,
    /** It is cut off from one other copy. */
    SEPARATE,
    /** It is frozen, and wakes cut off with reads in its sockets. */
    SLEEP_THROUGH,
    FILL_DISK,
    SKEW_CLOCK,
    HAND_OVER,
    REBALANCE,
    // The promise needs one intact copy, so a round has at most one of these.
    LOSE_TAIL,
    WIPE,
    /** All copies stop, all but one lose their tails, and that one comes back last. */
    CUT_POWER;

    boolean destroysData() {
      return compareTo(LOSE_TAIL) >= 0;
    }
  }

  @FunctionalInterface
  private interface Remedy {
    void apply() throws IOException;
  }

  private final Nodes nodes;
  private final Random random;
  private final List<Remedy> remedies = new ArrayList<>();
  private final Set<Integer> stopped = new HashSet<>();
  private boolean drained;

  Nemesis(Nodes nodes, Random random) {
    this.nodes = nodes;
    this.random = random;
  }

  /** The first may destroy data, as all copies are in sync then. */
  List<Fault> chooseFaults() {
    List<Fault> faults = new ArrayList<>(List.of(pick(List.of(Fault.values()))));
    List<Fault> harmless =
        Stream.of(Fault.values()).filter(fault -> !fault.destroysData()).toList();
    for (int more = 1 + random.nextInt(3); more > 0; more--) {
      faults.add(pick(harmless));
    }
    return faults;
  }

  /** Begins and ends with a healthy cluster. The first fault hits a primary, and the rest may. */
  void round(Workload workload, List<Fault> faults) throws IOException {
    List<Integer> primaries = new ArrayList<>(nodes.primaries());
    Collections.shuffle(primaries, random);
    List<Integer> copies = nodes.copies(primaries.get(0));
    for (Fault fault : faults) {
      int victim =
          remedies.size() < primaries.size() && (remedies.isEmpty() || random.nextInt(3) > 0)
              ? primaries.get(remedies.size())
              : pick(random.nextBoolean() ? copies : nodes.storage());
      nodes.note(fault + " " + victim);
      remedies.add(inflict(fault, victim, copies, workload));
      pause(random.nextInt(1000));
    }
    pause(faults.size() == 1 ? 3500 : 1000 + random.nextInt(3000));
    Collections.shuffle(remedies, random);
    nodes.note("mending");
    for (Remedy remedy : remedies) {
      remedy.apply();
    }
    remedies.clear();
    nodes.awaitHealth();
    workload.awaitProgress();
  }

  private Remedy inflict(Fault fault, int victim, List<Integer> copies, Workload workload)
      throws IOException {
    switch (fault) {
      case KILL -> stop(victim);
      case TERMINATE -> {
        nodes.signal(victim, "CONT");
        nodes.tell(victim, "disk ok");
        nodes.terminate(victim);
        stop(victim);
      }
      case LOSE_TAIL -> loseTail(victim);
      case WIPE -> wipe(victim);
      case CUT_POWER -> cutPower(copies);
      case FREEZE -> {
        nodes.signal(victim, "STOP");
        return () -> nodes.signal(victim, "CONT");
      }
      case ISOLATE, DEAFEN, MUTE -> {
        return cut(victim, nodes.all(), fault != Fault.MUTE, fault != Fault.DEAFEN);
      }
      case SEPARATE -> {
        return cut(victim, List.of(pick(copies)), true, true);
      }
      case SLEEP_THROUGH -> {
        return sleepThrough(victim, workload);
      }
      case FILL_DISK -> {
        nodes.tell(victim, "disk full");
        return () -> nodes.tell(victim, "disk ok");
      }
      case SKEW_CLOCK -> {
        nodes.tell(victim, "skew " + random.nextInt(-3_600_000, 3_600_000));
        return () -> {};
      }
      case HAND_OVER -> nodes.note(nodes.ask(victim, "CLUSTER FAILOVER"));
      case REBALANCE -> {
        nodes.note(
            nodes.ask(
                victim,
                "CLUSTER REBALANCE"
                    + (drained ? "" : " DRAIN " + nodes.ask(victim, "CLUSTER MYID"))));
        drained = !drained;
      }
    }
    return this::startStopped;
  }

  private Remedy cut(int victim, List<Integer> others, boolean inward, boolean outward) {
    for (int other : others) {
      nodes.setCut(other, victim, inward);
      nodes.setCut(victim, other, outward);
    }
    return () -> {
      for (int other : others) {
        nodes.setCut(other, victim, false);
        nodes.setCut(victim, other, false);
      }
    };
  }

  private Remedy sleepThrough(int victim, Workload workload) throws IOException {
    nodes.all().forEach(node -> workload.setOnlyReading(node, true));
    pause(300);
    Remedy reconnect = cut(victim, nodes.all(), true, true);
    pause(20);
    nodes.signal(victim, "STOP");
    nodes.all().forEach(node -> workload.setOnlyReading(node, node == victim));
    pause(3000);
    return () -> {
      nodes.signal(victim, "CONT");
      pause(1000);
      workload.setOnlyReading(victim, false);
      reconnect.apply();
    };
  }

  private void cutPower(List<Integer> copies) throws IOException {
    int survivor = pick(copies);
    List<Integer> others = copies.stream().filter(node -> node != survivor).toList();
    // It goes last, or it might be out of sync by the time that the others go.
    for (int node : others) {
      nodes.signal(node, "STOP");
    }
    stop(survivor);
    for (int node : others) {
      loseTail(node);
      nodes.start(node);
      stopped.remove(node);
    }
    others.forEach(nodes::awaitStart);
    pause(4000);
  }

  /** With or without a boot that would explain it. */
  private void loseTail(int node) throws IOException {
    stop(node);
    Layout layout = new Layout(nodes.directory(node).resolve("appendonlydir"), "appendonly.aof");
    List<Manifest.Part> parts = Manifest.read(layout.manifest()).parts();
    try (FileChannel log =
        FileChannel.open(layout.path(parts.get(parts.size() - 1)), StandardOpenOption.WRITE)) {
      log.truncate(Math.max(0, log.size() - 1000 - random.nextInt(20_000)));
    }
    Path mark = layout.directory().resolve("appendonly.aof.intact");
    if (random.nextBoolean()) {
      Files.writeString(mark, "0 0 BOOTED earlier");
    }
  }

  private void wipe(int node) throws IOException {
    stop(node);
    nodes.wipe(node);
  }

  private void stop(int node) {
    nodes.kill(node);
    stopped.add(node);
  }

  private void startStopped() throws IOException {
    for (int node : stopped) {
      nodes.start(node);
    }
    stopped.clear();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Faults take real time to be noticed. */
  private static void pause(long millis) {
    long end = System.nanoTime() + millis * 1_000_000;
    Await.until("the pause to end", () -> System.nanoTime() - end >= 0);
  }
}
