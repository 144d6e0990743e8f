"""The server at its limits of clients and of memory."""
import random
import resource
from contextlib import closing
from itertools import accumulate

from bench import GET, Bench, Ratio, Workload
from resp import Client
from server import Server, running

CLIENTS = 10_000
MAXMEMORY = 256 << 20


def connections(bench: Bench) -> list[Ratio]:
    """GET from 10,000 connections at once"""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    # The last round's connections may still be closing when the next round's come.
    flags = ("--maxclients", str(CLIENTS * 3 // 2), "--tcp-backlog", "4096")
    with running(bench.vesper, *flags) as vesper, running(bench.redis, *flags) as redis:
        ratio = bench.compare(vesper, redis, Workload(GET, 1000, 1, CLIENTS))
        print(f"Vesper {vesper.resident_bytes() >> 20} MiB, "
              f"Redis {redis.resident_bytes() >> 20} MiB")
    return [Ratio("P1", ratio)]


def eviction(bench: Bench) -> list[Ratio]:
    """writes of mixed sizes, 10 times maxmemory: memory at the end against after twice that"""
    ratios = []
    for name, command in bench.both():
        flags = ("--maxmemory", str(MAXMEMORY), "--maxmemory-policy", "allkeys-lru")
        with running(command, *flags) as server:
            resident = [_write_mixed(server, seed) for seed in range(10)]
        print(f"{name}, MiB after each 256 MiB:", *(size >> 20 for size in resident), flush=True)
        ratios.append(Ratio(name, max(resident[1:]) / resident[1], lower_is_better=True))
    return ratios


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
        for command in (bench.vesper, bench.redis):
            with running(command, "--maxmemory", "16mb", "--maxmemory-policy", policy) as server:
                _use_as_cache(server, trace[:keys])
                rates.append(_use_as_cache(server, trace[keys:]))
        print(f"{policy}: Vesper {rates[0]:.1%}, Redis {rates[1]:.1%}", flush=True)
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
