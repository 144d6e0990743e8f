"""One shard with three copies, beside a peer with two replicas whose client waits for both."""
import os
import signal
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial

from bench import SET, Bench, Ratio, Workload
from resp import Client, ReplyError
from server import Server, free_port, running

KEYS = 100_000


class _Shard:
    """Three nodes at their default settings, each of which can be started again."""

    def __init__(self, bench: Bench, stack: ExitStack) -> None:
        self._bench = bench
        self._stack = stack
        self._ports = [free_port() for _ in range(3)]
        self._directories = [stack.enter_context(tempfile.TemporaryDirectory()) for _ in range(3)]
        self.nodes = [self._start(index) for index in range(3)]

    def _start(self, index: int) -> Server:
        return self._stack.enter_context(running(
            self._bench.vesper, "--cluster-enabled", "yes", "--cluster-replicas", "2",
            "--cluster-port", str(self._ports[index]), "--dir", self._directories[index],
            "--cluster-seeds", ",".join(f"127.0.0.1:{port}" for port in self._ports)))

    def restart(self, node: Server) -> None:
        os.waitid(os.P_PID, node.pid, os.WEXITED | os.WNOWAIT)
        index = self.nodes.index(node)
        self.nodes[index] = self._start(index)

    def settled(self) -> list[Server]:
        """The primary and then its replicas, once all are in sync."""
        while not all(node.info("cluster_copy_ready") == "1"
                      and node.info("cluster_shard_copies_in_sync") == "3" for node in self.nodes):
            time.sleep(0.1)
        return sorted(self.nodes, key=lambda node: node.info("role") != "master")


def copies(bench: Bench) -> list[Ratio]:
    """SET on three logged copies at pipeline 1 and 16, beside the peer's with WAIT 2"""
    with ExitStack() as stack:
        primary, replica, _ = _Shard(bench, stack).settled()
        peer = _peer_with_replicas(bench, stack)
        bench.load(primary, Workload(SET, KEYS, 16), periods=15)
        ratios = [Ratio(f"P{depth}", _compare(bench, primary, peer, depth)) for depth in (1, 16)]
        bench.load(replica, Workload(SET, KEYS, 16), periods=5)
        ratios += [Ratio(f"P{depth} at a replica", _compare(bench, replica, peer, depth))
                   for depth in (1, 16)]
    return ratios


def _peer_with_replicas(bench: Bench, stack: ExitStack) -> Server:
    flags = ("--appendonly", "yes", "--repl-diskless-sync-delay", "0")
    master = stack.enter_context(running(bench.peer, *flags))
    for _ in range(2):
        replica = stack.enter_context(
            running(bench.peer, *flags, "--replicaof", "127.0.0.1", str(master.port)))
        while replica.info("master_link_status") != "up":
            time.sleep(0.05)
    return master


def _compare(bench: Bench, vesper: Server, peer: Server, depth: int) -> float:
    turns = ((vesper, Workload(SET, KEYS, depth)),
             (peer, Workload(f"{SET} THEN WAIT 2 0", KEYS, depth)))
    for server, workload in turns:
        bench.warm_up(server, workload)
    rounds = [[bench.load(*turn).replies_per_second for turn in turns] for _ in range(bench.rounds)]
    ratios = sorted(ours / theirs for ours, theirs in rounds)
    ours, theirs = (statistics.median(column) / 1000 for column in zip(*rounds))
    print(f"{vesper.info('cluster_copy_role'):8} P{depth:<3} {ours:6.0f}k/s  peer {theirs:6.0f}k/s"
          f"  ({ratios[0]:.2f}-{ratios[-1]:.2f})", flush=True)
    return statistics.median(ratios)


def failover(bench: Bench) -> list[Ratio]:
    """the longest wait for a write, in seconds, after each kind of failure (lower is better)"""
    faults = [("CLUSTER FAILOVER", 0, None), ("SIGTERM", 0, signal.SIGTERM),
              ("kill", 0, signal.SIGKILL), ("freeze", 0, signal.SIGSTOP),
              ("replica's kill", 1, signal.SIGKILL), ("replica's freeze", 1, signal.SIGSTOP)]
    results = []
    with ExitStack() as stack:
        shard = _Shard(bench, stack)
        for name, index, sent in faults:
            pauses = sorted(_suffer(shard, index, sent) for _ in range(bench.rounds))
            print(f"{name:17} median {statistics.median(pauses):.2f} s, worst {pauses[-1]:.2f} s",
                  flush=True)
            results.append(Ratio(name, pauses[-1], lower_is_better=True))
    return results


def _suffer(shard: _Shard, index: int, sent: signal.Signals | None) -> float:
    nodes = shard.settled()
    victim = nodes[index]
    if sent is None:
        with closing(Client(victim.port)) as operator:
            return _longest_wait(nodes[2], lambda: operator.send("CLUSTER", "FAILOVER"))
    pause = _longest_wait(nodes[2], partial(os.kill, victim.pid, sent))
    if sent == signal.SIGSTOP:
        os.kill(victim.pid, signal.SIGCONT)
        time.sleep(1)
    else:
        shard.restart(victim)
    return pause


def _longest_wait(node: Server, fault: Callable[[], None]) -> float:
    """Writes until a second has gone by since the longest wait between two that succeed."""
    with closing(Client(node.port)) as client:
        client("SET", "key", "value")
        last = calm_since = time.monotonic()
        longest = 0.0
        fault()
        while last - calm_since < 1:
            with suppress(ReplyError):
                client("SET", "key", "value")
                now = time.monotonic()
                if now - last > longest:
                    longest, calm_since = now - last, now
                last = now
            time.sleep(0.001)
    return longest
