"""Measures Vesper beside Valkey or Redis on this Linux machine, as ratios from one run.

50 connections. The servers take turns, and each figure is the median of the rounds' ratios.
"""
import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench import Bench
from chart import draw
from scenarios import SCENARIOS

HERE = Path(__file__).resolve().parent


def _installed_peer() -> str:
    return "valkey-server" if shutil.which("valkey-server") else "redis-server"


def parse_arguments() -> argparse.Namespace:
    listing = "".join(f"\n  {name:13}{run.__doc__}" for name, run in SCENARIOS.items())
    parser = argparse.ArgumentParser(
        prog="bin/benchmark", description=__doc__, epilog="scenarios:" + listing,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", nargs="?", default="strings", choices=SCENARIOS)
    parser.add_argument("--need", nargs="+", type=float, default=[], metavar="RATIO",
                        help="fail unless the scenario's ratios, in order, are this good")
    parser.add_argument("--rounds", type=int, default=5, help="default: 5")
    parser.add_argument("--seconds", type=float, default=1, help="a round's length; default: 1")
    parser.add_argument("--keys", type=int, help="instead of the scenario's number of keys")
    parser.add_argument("--chart", action="store_true",
                        help="only redraw the chart from the table in docs/performance.md")
    vesper = shlex.quote(str(HERE.parents[1] / "bin/vesper"))
    parser.add_argument("--vesper", type=shlex.split, default=os.environ.get("SERVER", vesper),
                        metavar="COMMAND", help="default: $SERVER or bin/vesper")
    parser.add_argument("--peer", "--redis", type=shlex.split, metavar="COMMAND",
                        default=os.environ.get("REDIS", _installed_peer()),
                        help="default: $REDIS, valkey-server or redis-server")
    parser.add_argument("--only", default="", metavar="TEXT",
                        help="only the shapes with this in their names")
    options = parser.parse_args()
    if options.rounds < 1 or options.seconds <= 0 or (options.keys or 1) < 1:
        parser.error("--rounds, --seconds and --keys must be positive")
    return options


def main() -> int:
    options = parse_arguments()
    if options.chart:
        draw()
        return 0
    for program in ("cc", "taskset", options.vesper[0], options.peer[0]):
        if not shutil.which(program):
            raise SystemExit(f"the benchmark needs {program}, which was not found")
    # This also builds the jar, which must not count as time to start.
    for command in (options.vesper, options.peer):
        subprocess.check_call([*command, "--version"])
    with tempfile.TemporaryDirectory() as scratch:
        generator = Path(scratch, "respload")
        subprocess.check_call(["cc", "-O2", "-o", generator, HERE / "respload.c"])
        ratios = SCENARIOS[options.scenario](Bench(
            options.vesper, options.peer, generator, options.rounds, options.seconds,
            options.keys, options.only))
    summary = ", ".join(f"{ratio.name} x{ratio.value:.2f}" for ratio in ratios)
    print(f"{options.scenario}: {summary}")
    return 0 if all(ratio.meets(need) for ratio, need in zip(ratios, options.need)) else 1


if __name__ == "__main__":
    sys.exit(main())
