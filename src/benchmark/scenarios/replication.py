"""A master and its replica, both of one kind."""
import time
from contextlib import ExitStack

from bench import SET, Bench, Ratio, Workload
from server import Server, running

# The peer would otherwise wait five seconds for more replicas before it begins.
FLAGS = ("--enable-debug-command", "yes", "--repl-diskless-sync-delay", "0")


def replication(bench: Bench) -> list[Ratio]:
    """the time for a full sync of 10M keys (lower is better), and SET with one replica"""
    seconds = []
    for name, command in bench.both():
        with running(command, *FLAGS) as master, running(command) as replica:
            master.call("DEBUG", "POPULATE", bench.keys or 10_000_000, "key", 16)
            seconds.append(_sync(master, replica))
            print(f"{name}: a full sync in {seconds[-1]:.1f} s", flush=True)
    ratios = [Ratio("sync", seconds[0] / seconds[1], lower_is_better=True)]
    with ExitStack() as stack:
        masters = []
        for command in (bench.vesper, bench.peer):
            masters.append(stack.enter_context(running(command, *FLAGS)))
            _sync(masters[-1], stack.enter_context(running(command)))
            bench.load(masters[-1], Workload(SET, 1_000_000, 16), periods=8)
        for depth in (16, 1):
            ratio = bench.compare(masters[0], masters[1], Workload(SET, 1_000_000, depth))
            ratios.append(Ratio(f"P{depth}", ratio))
        if any(master.info("sync_full") != "1" for master in masters):
            raise SystemExit("a replica fell behind and needed another full sync")
    return ratios


def _sync(master: Server, replica: Server) -> float:
    started = time.monotonic()
    replica.call("REPLICAOF", "127.0.0.1", master.port)
    while replica.info("master_link_status") != "up":
        time.sleep(0.05)
    seconds = time.monotonic() - started
    if replica.call("DBSIZE") != master.call("DBSIZE"):
        raise SystemExit("the replica lacks keys after its sync")
    return seconds
