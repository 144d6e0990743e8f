"""The server at its limits of clients and of memory."""
import random
import resource
import time
from contextlib import ExitStack, closing
from itertools import accumulate

from bench import GET, Bench, Ratio, Workload
from resp import Client
from server import Server, running

CLIENTS = 10_000
MAXMEMORY = 256 << 20


def connections(bench: Bench) -> list[Ratio]:
    """GET from 10,000 connections at once"""
    flags = _room_for_clients()
    with running(bench.vesper, *flags) as vesper, running(bench.peer, *flags) as peer:
        return [Ratio("P1", bench.compare(vesper, peer, Workload(GET, 1000, 1, CLIENTS)))]


def idle(bench: Bench) -> list[Ratio]:
    """memory for each of 10,000 connections that sent a PING 5 s ago (lower is better)"""
    sizes = []
    for name, command in bench.both():
        with running(command, *_room_for_clients()) as server, ExitStack() as clients:
            time.sleep(2)
            before = server.resident_bytes()
            for _ in range(CLIENTS):
                clients.enter_context(closing(Client(server.port)))("PING")
            time.sleep(5)
            sizes.append((server.resident_bytes() - before) / CLIENTS)
        print(f"{name}: {sizes[-1]:.0f} bytes each, above {before >> 20} MiB", flush=True)
    return [Ratio("rss", sizes[0] / sizes[1], lower_is_better=True)]


def _room_for_clients() -> tuple[str, ...]:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    # The last round's connections may still be closing when the next round's come.
    return ("--maxclients", str(CLIENTS * 3 // 2), "--tcp-backlog", "4096")


def eviction(bench: Bench) -> list[Ratio]:
    """writes of mixed sizes, 10 times maxmemory: peak memory (lower is better)"""
    peaks = []
    for name, command in bench.both():
        flags = ("--maxmemory", str(MAXMEMORY), "--maxmemory-policy", "allkeys-lru")
        with running(command, *flags) as server:
            resident = [_write_mixed(server, seed) for seed in range(10)]
            peaks.append(server.resident_bytes("VmHWM"))
        print(f"{name}, MiB after each 256 MiB:", *(size >> 20 for size in resident),
              f"peak {peaks[-1] >> 20}", flush=True)
    return [Ratio("peak", peaks[0] / peaks[1], lower_is_better=True)]


def _write_mixed(server: Server, seed: int) -> int:
    """Writes maxmemory's worth, in sizes from 16 bytes to 64 KB that shift with the seed."""
    chance = random.Random(seed)
    written = 0
    with closing(Client(server.port)) as client:
        while written < MAXMEMORY:
            sizes = [int(2 ** chance.uniform(4, 13 + seed % 4)) for _ in range(200)]
            client.pipeline([("SET", chance.getrandbits(48), "x" * size) for size in sizes])
            written += sum(sizes)
    return server.resident_bytes()


def hits(bench: Bench) -> list[Ratio]:
    """the hit rates of LRU and LFU in 16 MB, for a Zipf load over 1M keys of 100 bytes"""
    keys = bench.keys or 1_000_000
    weights = list(accumulate(1 / rank for rank in range(1, keys + 1)))
    trace = random.Random(1).choices(range(keys), cum_weights=weights, k=2 * keys)
    ratios = []
    for policy in ("allkeys-lru", "allkeys-lfu"):
        rates = []
        for command in (bench.vesper, bench.peer):
            with running(command, "--maxmemory", "16mb", "--maxmemory-policy", policy) as server:
                _use_as_cache(server, trace[:keys])
                rates.append(_use_as_cache(server, trace[keys:]))
        print(f"{policy}: Vesper {rates[0]:.1%}, peer {rates[1]:.1%}", flush=True)
        ratios.append(Ratio(policy, rates[0] / rates[1]))
    return ratios


def _use_as_cache(server: Server, trace: list[int]) -> float:
    """Reads each key, sets those that are missing, and returns the share of hits."""
    misses = 0
    with closing(Client(server.port)) as client:
        for start in range(0, len(trace), 500):
            batch = trace[start:start + 500]
            values = client.pipeline([("GET", f"key:{key}") for key in batch])
            missing = [key for key, value in zip(batch, values) if value is None]
            client.pipeline([("SET", f"key:{key}", "x" * 100) for key in missing])
            misses += len(missing)
    return 1 - misses / len(trace)
