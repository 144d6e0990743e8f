"""The cost of a large keyspace."""
import tempfile
from statistics import median

from bench import SET, Bench, Ratio, Workload
from resp import Reply
from server import running

FILL_HASHES = """for i = 1, tonumber(ARGV[1]) do
  redis.call('HSET', 'user:' .. i, 'name', 'name' .. i, 'age', i % 90, 'city', 'c' .. i % 999)
end"""


def footprint(bench: Bench) -> list[Ratio]:
    """10M strings and 1M hashes: resident memory, time to load, p99.9 (lower is better)"""
    writes = Workload(SET, bench.keys or 10_000_000, 16)
    figures = []
    with tempfile.TemporaryDirectory() as directory:
        count = _write_snapshot(bench, directory, writes.keys)
        for name, command in bench.both():
            with running(command, "--dir", directory) as server:
                if server.call("DBSIZE") != count:
                    raise SystemExit(f"{name} lacks keys after the load")
                bench.load(server, writes, periods=4)
                tail = median(bench.load(server, writes, periods=2).p999_micros
                              for _ in range(bench.rounds))
                memory = server.resident_bytes()
                figures.append((memory, server.seconds_to_ready, tail))
                print(f"{name}: {memory >> 20} MiB, ready in {server.seconds_to_ready:.1f} s, "
                      f"p99.9 {tail / 1000:.1f} ms", flush=True)
    return [Ratio(name, ours / theirs, lower_is_better=True)
            for name, ours, theirs in zip(("rss", "load", "tail"), *figures)]


def _write_snapshot(bench: Bench, directory: str, strings: int) -> Reply:
    """Has the peer write the snapshot, and returns its number of keys."""
    with running(bench.peer, "--dir", directory, "--enable-debug-command", "yes") as source:
        source.call("DEBUG", "POPULATE", strings, "key", 16)
        source.call("EVAL", FILL_HASHES, 0, strings // 10)
        source.call("SAVE")
        return source.call("DBSIZE")
