"""A scenario is a function from a Bench to ratios. Its docstring is its line in --help."""
from collections.abc import Callable

from bench import Bench, Ratio
from scenarios.cluster import cluster
from scenarios.embedded import embedded
from scenarios.failover import copies, failover
from scenarios.footprint import footprint
from scenarios.later import later
from scenarios.limits import connections, eviction, hits, idle
from scenarios.modules import bloom, documents
from scenarios.persistence import log, snapshot
from scenarios.process import startup, threads
from scenarios.replication import replication
from scenarios.scale import expiry, growth, shrink, soak
from scenarios.search import graphs, text, vectors
from scenarios.shapes import shapes
from scenarios.throughput import strings, types

SCENARIOS: dict[str, Callable[[Bench], list[Ratio]]] = {
    "strings": strings,
    "types": types,
    "shapes": shapes,
    "documents": documents,
    "bloom": bloom,
    "text": text,
    "vectors": vectors,
    "graphs": graphs,
    "later": later,
    "footprint": footprint,
    "growth": growth,
    "expiry": expiry,
    "shrink": shrink,
    "soak": soak,
    "startup": startup,
    "threads": threads,
    "snapshot": snapshot,
    "log": log,
    "connections": connections,
    "idle": idle,
    "eviction": eviction,
    "hits": hits,
    "replication": replication,
    "cluster": cluster,
    "copies": copies,
    "failover": failover,
    "embedded": embedded,
}
