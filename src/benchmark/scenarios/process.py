"""What the process itself costs."""
import time
from statistics import median

from bench import SET, Bench, Ratio, Workload
from server import running


def startup(bench: Bench) -> list[Ratio]:
    """the time to the first reply, and the memory of an idle server (lower is better)"""
    figures = []
    for name, command in bench.both():
        runs = []
        for _ in range(bench.rounds):
            with running(command) as server:
                time.sleep(2)
                runs.append((server.seconds_to_ready, server.resident_bytes()))
        seconds, size = (median(column) for column in zip(*runs))
        figures.append((seconds, size))
        print(f"{name}: ready in {seconds * 1000:.0f} ms, {size / 2**20:.0f} MiB", flush=True)
    return [Ratio(name, ours / theirs, lower_is_better=True)
            for name, ours, theirs in zip(("time", "rss"), *figures)]


def threads(bench: Bench) -> list[Ratio]:
    """the storage thread's CPU per SET with io-threads 2, against that with io-threads 1"""
    keys = bench.keys or 1_000_000
    costs = []
    for count in ("2", "1"):
        flags = ("--io-threads", count, "--enable-debug-command", "yes")
        with running(bench.vesper, *flags) as server:
            # The storage thread is the event loop that a long command keeps busy.
            server.call("DEBUG", "POPULATE", 4 * keys, "key", 16)
            storage = max(server.event_loop_seconds().items(), key=lambda each: each[1])[0]
            for depth in (1, 16):
                bench.load(server, Workload(SET, keys, depth), periods=8)
                before = server.event_loop_seconds()[storage]
                rate = bench.load(server, Workload(SET, keys, depth), periods=5).replies_per_second
                used = server.event_loop_seconds()[storage] - before
                costs.append(used * 1e6 / (rate * 5 * bench.seconds))
                print(f"io-threads {count}, P{depth}: {costs[-1]:.2f} us", flush=True)
    return [Ratio("P1", costs[0] / costs[2], lower_is_better=True),
            Ratio("P16", costs[1] / costs[3], lower_is_better=True)]
