"""JSON and Bloom filters. The peer has no modules, so it runs its nearest plain command."""
import json
import shlex

from bench import Bench, Ratio, Workload
from server import Server, running

DOCUMENT = {
    "id": 48213, "name": "Ines Carvalho", "email": "ines.carvalho@example.com", "active": True,
    "score": 4.75, "tags": ["new", "mobile", "newsletter"],
    "address": {"street": "12 Quay Road", "city": "Porto", "zip": "4050-253"},
    "orders": [{"sku": f"KX-{1040 + n}", "title": "Stoneware mug, blue", "count": n + 1,
                "price": 12.5 + n} for n in range(8)],
    "bio": "Writes about rivers, mills and the people who keep them running. " * 4,
    "plan": "yearly",
}
TEXT = json.dumps(DOCUMENT, separators=(",", ":"))
COPIES_IN_10_MB = 10_000


def _compare(bench: Bench, name: str, sides: list[tuple[Server, str]], keys: int) -> Ratio:
    return Ratio(name, bench.compare_unlike([(server, Workload(command, keys, 16))
                                             for server, command in sides]))


def documents(bench: Bench) -> list[Ratio]:
    """1 KB of JSON at pipeline 16 against SET and HGET, and a field's cost in 10 MB against 1 KB"""
    keys = bench.keys or 10_000
    text = shlex.quote(TEXT)
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        fields = [word for name, value in DOCUMENT.items() for word in (name, json.dumps(value))]
        for key in range(keys):
            vesper.call("JSON.SET", f"d:{key}", "$", TEXT)
            peer.call("HSET", f"d:{key}", *fields)
        vesper.call("JSON.SET", "large", "$",
                    json.dumps({f"u{n}": DOCUMENT for n in range(COPIES_IN_10_MB)}))
        read, write = "JSON.GET d:{k} $.plan", "JSON.SET d:{k} $.score 1.{m}"
        spread = min(keys, COPIES_IN_10_MB)
        costs = [_compare(bench, name, [(vesper, small), (vesper, large)], spread)
                 for name, small, large in (("read10MB", read, "JSON.GET large $.u{k}.plan"),
                                            ("write10MB", write,
                                             "JSON.SET large $.u{k}.score 1.{m}"))]
        return [
            _compare(bench, "get", [(vesper, read), (peer, "HGET d:{k} plan")], keys),
            _compare(bench, "set", [(vesper, f"JSON.SET d:{{k}} $ {text}"),
                                    (peer, f"SET s:{{k}} {text}")], keys),
            *(Ratio(cost.name, cost.value, lower_is_better=True) for cost in costs),
        ]


def bloom(bench: Bench) -> list[Ratio]:
    """BF.ADD and BF.EXISTS of 1M items at pipeline 16, against SADD and SISMEMBER"""
    keys = bench.keys or 1_000_000
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        vesper.call("BF.RESERVE", "seen", 0.01, keys)
        return [_compare(bench, name, [(vesper, f"{ours} seen m{{k}}"),
                                       (peer, f"{theirs} seen m{{k}}")], keys)
                for name, ours, theirs in (("add", "BF.ADD", "SADD"),
                                           ("exists", "BF.EXISTS", "SISMEMBER"))]
