"""Work of many shapes: large values, whole collections, numbers, scripts and mixtures."""
import shlex
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median

from bench import Bench, Ratio, Workload
from server import Server, running

SHAPES = Path(__file__).with_name("shapes.txt")
# One shape must not carry the mean.
MOST_COUNTED = 3.0


def shapes(bench: Bench) -> list[Ratio]:
    """the shapes in scenarios/shapes.txt: the mean, the worst, and the mean of the first second"""
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        results = list(_run(bench, vesper, peer))
    if not results:
        raise SystemExit(f"no shape has {bench.only!r} in its name")
    warm, cold = (geometric_mean(min(ratio, MOST_COUNTED) for ratio in column)
                  for column in zip(*results))
    return [Ratio("mean", warm), Ratio("worst", min(results)[0]), Ratio("first second", cold)]


def _run(bench: Bench, vesper: Server, peer: Server) -> Iterator[tuple[float, float]]:
    for line in SHAPES.read_text().splitlines():
        if line.startswith(">"):
            for server in (vesper, peer):
                server.call(*shlex.split(line[1:]))
        elif line and not line.startswith("#"):
            name, numbers, command = (part.strip() for part in line.split("|", 2))
            connections, pipeline, keys = map(int, numbers.split())
            if bench.only in name:
                workload = Workload(command, keys, pipeline, connections)
                yield _compare(bench, vesper, peer, name, workload)


def _compare(bench: Bench, vesper: Server, peer: Server, name: str,
             workload: Workload) -> tuple[float, float]:
    cold = bench.warm_up(vesper, workload) / bench.warm_up(peer, workload)
    rounds = bench.turns(vesper, peer, workload)
    warm = median(ours / theirs for ours, theirs in rounds)
    ours, theirs = (median(column) for column in zip(*rounds))
    print(f"{name:36} {ours:10,.0f}/s  peer {theirs:10,.0f}/s  x{warm:.2f}  "
          f"first second x{cold:.2f}", flush=True)
    return warm, cold
