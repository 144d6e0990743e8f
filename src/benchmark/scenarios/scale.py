"""What happens as a keyspace grows, expires, shrinks and ages."""
import sys
import time
from statistics import geometric_mean, median

from bench import GET, SET, VALUE, Bench, Ratio, Workload
from server import Server, running

DEBUG = ("--enable-debug-command", "yes")
MILLION = 1_000_000
CHUNK = 100_000
SLOWEST_FILL = 100_000
EXPIRING = "for i = ARGV[1], ARGV[2] do redis.call('SET', 'e:' .. i, 'v', 'PXAT', ARGV[3]) end"
THIN_OUT = """math.randomseed(ARGV[1]) for i = ARGV[1], ARGV[2] do
  if math.random() < 0.9 then redis.call('DEL', 'key:' .. i) end end"""
MIXED = [SET, GET, f"SET t:{{k}} {VALUE * 8} EX 20", "INCR n:{k}", f"HSET h:{{m}} f{{k}} {VALUE}",
         f"LPUSH l:{{m}} {VALUE}", "LTRIM l:{m} 0 999", "ZADD board {k} m{k}",
         f"XADD x:{{m}} MAXLEN ~ 1000 * f {VALUE}", "DEL key:{k}"]


def growth(bench: Bench) -> list[Ratio]:
    """from 1M to 10M keys: time per GET, bytes per key, and the longest wait on the way"""
    ratios = []
    for name, command in bench.both():
        nanos, sizes = [], []
        for keys in (MILLION, 10 * MILLION):
            with running(command, *DEBUG) as server:
                server.call("DEBUG", "POPULATE", keys, "key", 16)
                bench.load(server, Workload(GET, keys, 16), periods=6)
                nanos.append(1e9 / median(bench.load(server, Workload(GET, keys, 16))
                                          .replies_per_second for _ in range(bench.rounds)))
                sizes.append(int(server.info("used_memory")) / keys)
        with running(command) as server:
            bench.load(server, Workload(SET, 1000, 16), periods=6)
            # The generator repeats itself after a million keys.
            longest = max(bench.load(server, Workload(f"SET {step}:{{k}} {VALUE}", 1 << 30, 16), 2)
                          .longest_micros for step in range(10))
            print(f"{name}: {nanos[0]:.0f} and {nanos[1]:.0f} ns per GET, {sizes[0]:.0f} and "
                  f"{sizes[1]:.0f} bytes per key; the longest wait on the way to "
                  f"{server.call('DBSIZE')!r} keys was {longest / 1000:.0f} ms", flush=True)
        ratios.append(Ratio(f"{name} time", nanos[1] / nanos[0], lower_is_better=True))
    return ratios


def expiry(bench: Bench) -> list[Ratio]:
    """the longest wait while 5M keys expire at once"""
    keys = bench.keys or 5 * MILLION
    waits = []
    for name, command in bench.both():
        with running(command) as server:
            reads = Workload(GET, 1000, 1)
            bench.load(server, reads, periods=5)
            deadline = time.time() + 5 + keys / SLOWEST_FILL
            _in_chunks(server, EXPIRING, keys, int(deadline * 1000))
            if time.time() > deadline - 1:
                sys.exit(f"{name} took fewer than {SLOWEST_FILL} keys a second. Is it busy?")
            time.sleep(deadline - 1 - time.time())
            waits.append(0)
            while server.call("DBSIZE"):
                waits[-1] = max(waits[-1], bench.load(server, reads).longest_micros)
            print(f"{name}: gone after {time.time() - deadline:.0f} s, and the longest wait was "
                  f"{waits[-1] / 1000:.0f} ms", flush=True)
    return [Ratio("wait", waits[0] / waits[1], lower_is_better=True)]


def shrink(bench: Bench) -> list[Ratio]:
    """resident memory 20 s after deleting 90% of 10M keys, and after filling up again"""
    keys = bench.keys or 10 * MILLION
    sizes = []
    for name, command in bench.both():
        with running(command, *DEBUG) as server:
            server.call("DEBUG", "POPULATE", keys, "key", 16)
            full = server.resident_bytes()
            _in_chunks(server, THIN_OUT, keys)
            time.sleep(20)
            sizes.append(server.resident_bytes())
            server.call("DEBUG", "POPULATE", keys, "key", 16)
            print(f"{name}: {full >> 20} MiB, then {sizes[-1] >> 20} MiB, and full again "
                  f"{server.resident_bytes() >> 20} MiB", flush=True)
    return [Ratio("rss", sizes[0] / sizes[1], lower_is_better=True)]


def soak(bench: Bench) -> list[Ratio]:
    """30 minutes of mixed commands and snapshots: Vesper's last third against its first"""
    leads, sizes = [], []
    # A shared machine's speed drifts over minutes. The peer's short turns measure that drift.
    with running(bench.vesper, "--save", "20 1") as vesper, running(bench.peer) as peer:
        for _ in range(30):
            turns = [[bench.load(server, Workload(command, MILLION, 16), periods).replies_per_second
                      for server, periods in ((vesper, 6), (peer, 1))] for command in MIXED]
            ours, theirs = map(geometric_mean, zip(*turns))
            leads.append(ours / theirs)
            sizes.append(vesper.resident_bytes())
            print(f"{ours / 1000:.0f}k/s, peer {theirs / 1000:.0f}k/s, x{leads[-1]:.2f}, "
                  f"{sizes[-1] >> 20} MiB, {vesper.info('rdb_saves')} snapshots", flush=True)
    return [Ratio("throughput", median(leads[20:]) / median(leads[:10])),
            Ratio("rss", median(sizes[20:]) / median(sizes[:10]), lower_is_better=True)]


def _in_chunks(server: Server, script: str, count: int, *more: object) -> None:
    for first in range(0, count, CHUNK):
        server.call("EVAL", script, 0, first, first + CHUNK - 1, *more)
