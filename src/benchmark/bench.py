"""What a scenario works with: the two servers, the load generator and the run's parameters."""
import os
import shlex
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from server import Server

CONNECTIONS = 50
MOST_WARMING_PERIODS = 20
RESTING_SECONDS = 0.05
VALUE = "0123456789abcdef"
GET = "GET key:{k}"
SET = f"SET key:{{k}} {VALUE}"


@dataclass(frozen=True)
class Ratio:
    """Vesper's figure divided by the peer's, unless the scenario says otherwise."""
    name: str
    value: float
    lower_is_better: bool = False

    def meets(self, need: float) -> bool:
        return self.value <= need if self.lower_is_better else self.value >= need


@dataclass(frozen=True)
class Workload:
    """In the command, {k} is a random number below `keys`, {m} one below 100, and the word {vN}
    is N bytes. OR stands between commands of which each request is one, and THEN before one
    that ends each batch."""
    command: str
    keys: int
    pipeline: int
    connections: int = CONNECTIONS


@dataclass(frozen=True)
class Sample:
    replies_per_second: int
    p99_micros: int
    p999_micros: int
    longest_micros: int


@dataclass(frozen=True)
class Bench:
    vesper: list[str]
    peer: list[str]
    generator: Path
    rounds: int
    seconds: float
    keys: int | None
    only: str

    def both(self) -> list[tuple[str, list[str]]]:
        return [("Vesper", self.vesper), ("peer", self.peer)]

    def load(self, server: Server, workload: Workload, periods: int = 1) -> Sample:
        """Runs the workload from the last core, for so many times a round's length."""
        core = max(os.sched_getaffinity(0))
        arguments = [core, self.generator, server.port, workload.connections, workload.pipeline,
                     periods * self.seconds, workload.keys, *shlex.split(workload.command)]
        output = subprocess.check_output(["taskset", "-c", *map(str, arguments)], text=True)
        _, rate, _, p99, p999, longest, errors = map(int, output.split())
        if errors:
            raise SystemExit(f"{errors} error replies to {workload.command[:40]}")
        return Sample(rate, p99, p999, longest)

    def warm_up(self, server: Server, workload: Workload) -> int:
        """Runs the workload until a JVM's compilers rest, and returns the first period's rate."""
        rates = []
        for _ in range(MOST_WARMING_PERIODS):
            before = server.compile_seconds()
            rates.append(self.load(server, workload).replies_per_second)
            if server.compile_seconds() - before < RESTING_SECONDS:
                break
        return rates[0]

    def turns(self, vesper: Server, peer: Server, workload: Workload) -> list[list[int]]:
        """The two servers' rates in each round."""
        return [[self.load(server, workload).replies_per_second for server in (vesper, peer)]
                for _ in range(self.rounds)]

    def compare(self, vesper: Server, peer: Server, workload: Workload) -> float:
        """Warms both up, lets them take turns, and returns the median ratio of throughput."""
        return self.compare_unlike([(vesper, workload), (peer, workload)])

    def compare_unlike(self, sides: list[tuple[Server, Workload]]) -> float:
        """The same for two sides that each have a workload of their own."""
        for side in sides:
            self.warm_up(*side)
        rounds = [[self.load(*side).replies_per_second for side in sides]
                  for _ in range(self.rounds)]
        workload = sides[0][1]
        ratios = sorted(ours / theirs for ours, theirs in rounds)
        ours, theirs = (statistics.median(column) / 1000 for column in zip(*rounds))
        median = statistics.median(ratios)
        print(f"{workload.command[:34]:34} P{workload.pipeline:<3} {ours:6.0f}k/s  "
              f"peer {theirs:6.0f}k/s  x{median:.2f} ({ratios[0]:.2f}-{ratios[-1]:.2f})",
              flush=True)
        return median
