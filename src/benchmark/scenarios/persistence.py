"""The cost of snapshots and of the append-only file."""
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from bench import SET, Bench, Ratio, Workload
from server import Server, running


def snapshot(bench: Bench) -> list[Ratio]:
    """BGSAVE of 10M keys under writes: memory and p99, against the same server at rest"""
    writes = Workload(SET, bench.keys or 10_000_000, 16)
    ratios = []
    for name, command in bench.both():
        with running(command, "--enable-debug-command", "yes") as server:
            server.call("DEBUG", "POPULATE", writes.keys, "key", 16)
            bench.load(server, writes, periods=4)
            memory = server.proportional_bytes()
            p99 = median(bench.load(server, writes, periods=2).p99_micros
                         for _ in range(bench.rounds))
            peaks, tails = zip(*(_save_under_load(bench, server, writes)
                                 for _ in range(bench.rounds)))
            print(f"{name}: {memory >> 20} MiB and p99 {p99 / 1000:.2f} ms; while saving, "
                  f"{max(peaks) >> 20} MiB and {median(tails) / 1000:.2f} ms; the last save took "
                  f"{server.info('rdb_last_bgsave_time_sec')} s", flush=True)
            ratios += [Ratio(f"{name} memory", max(peaks) / memory, lower_is_better=True),
                       Ratio(f"{name} p99", median(tails) / p99, lower_is_better=True)]
    return ratios


def _save_under_load(bench: Bench, server: Server, writes: Workload) -> tuple[int, int]:
    """Keeps a save running for all of a load. Returns the peak of memory, and the p99."""
    with ThreadPoolExecutor(1) as pool:
        load = pool.submit(bench.load, server, writes, 5)
        while not load.done():
            if server.info("rdb_bgsave_in_progress") == "0":
                server.call("BGSAVE")
            time.sleep(0.1)
    # Reading the memory map stalls the process, so it is read when the load is over.
    peak = max(server.proportional_bytes(), server.resident_bytes("VmHWM"))
    while server.info("rdb_bgsave_in_progress") == "1":
        time.sleep(0.1)
    return peak, load.result().p99_micros


def log(bench: Bench) -> list[Ratio]:
    """SET over 1M keys with appendfsync everysec and always, at pipeline 16 and 1"""
    keys = bench.keys or 1_000_000
    ratios = []
    for policy in ("everysec", "always"):
        # A rewrite would go on into the other server's turn.
        flags = ("--appendonly", "yes", "--appendfsync", policy,
                 "--auto-aof-rewrite-percentage", "0")
        with running(bench.vesper, *flags) as vesper, running(bench.peer, *flags) as peer:
            for server in (vesper, peer):
                bench.load(server, Workload(SET, keys, 64), periods=5)
            print(f"appendfsync {policy}")
            for depth in (16, 1):
                ratio = bench.compare(vesper, peer, Workload(SET, keys, depth))
                ratios.append(Ratio(f"{policy} P{depth}", ratio))
    return ratios
