"""Replies per second."""
from statistics import geometric_mean

from bench import GET, SET, VALUE, Bench, Ratio, Workload
from server import running

OTHER_COMMANDS = [
    "INCR n:{k}",
    f"SET t:{{k}} {VALUE} EX 600",
    f"SET big:{{k}} {VALUE * 64}",
    "GET big:{k}",
    "MGET" + " n:{k}" * 10,
    f"HSET h:{{k}} f{{m}} {VALUE}",
    "HGET h:{k} f{m}",
    f"LPUSH l:{{k}} {VALUE}",
    "LRANGE l:{k} 0 9",
    "RPOP l:{k}",
    "SADD s:{k} m{m}",
    "ZADD z:{k} {m} m{m}",
    "ZADD board {k} m{k}",
    "ZRANGE board {k} +inf BYSCORE LIMIT 0 10",
    f"XADD x:{{m}} MAXLEN ~ 1000 * f {VALUE}",
    "EVAL \"return(redis.call('INCR',KEYS[1]))\" 1 n:{k}",
]


def strings(bench: Bench) -> list[Ratio]:
    """GET and SET over 1M keys, at pipeline 1, 16 and 64"""
    keys = bench.keys or 1_000_000
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        for server in (vesper, peer):
            bench.load(server, Workload(SET, keys, 64), periods=5)
        ratios = []
        for depth in (1, 16, 64):
            both = [bench.compare(vesper, peer, Workload(c, keys, depth)) for c in (GET, SET)]
            ratios.append(Ratio(f"P{depth}", geometric_mean(both)))
    return ratios


def types(bench: Bench) -> list[Ratio]:
    """other commands over 100k keys at pipeline 16: the mean and the worst"""
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        ratios = [bench.compare(vesper, peer, Workload(command, bench.keys or 100_000, 16))
                  for command in OTHER_COMMANDS]
    return [Ratio("mean", geometric_mean(ratios)), Ratio("worst", min(ratios))]
