"""The cost of a server inside another program."""
import os
import subprocess
from pathlib import Path
from statistics import median

from bench import Bench, Ratio
from server import running

ROOT = Path(__file__).resolve().parents[3]
CYCLES = 500


def embedded(bench: Bench) -> list[Ratio]:
    """A warm and a second start; threads and heap after 500 cycles, to before (lower is better)"""
    java = Path(os.environ["JAVA_HOME"], "bin/java") if os.environ.get("JAVA_HOME") else "java"
    jar = os.environ.get("VESPER_JAR", ROOT / "target/vesper.jar")
    command = [str(java), "-cp", str(jar), str(ROOT / "src/benchmark/Embedded.java")]
    seconds: list[float] = []
    ours: list[float] = []
    theirs: list[float] = []
    for _ in range(bench.rounds):
        starts = _numbers(subprocess.check_output([*command, "starts", "30"]))
        seconds.append(starts[1])
        ours.extend(starts[20:])
        theirs.extend(_peer_start(bench) for _ in range(4))
    print(f"to the first reply: {median(ours) * 1000:.1f} ms after 20 starts, "
          f"{median(seconds) * 1000:.1f} ms after one, peer {median(theirs) * 1000:.1f} ms",
          flush=True)
    figures = _numbers(subprocess.check_output([*command, "cycles", str(CYCLES)]))
    threads, heap, files, threads_after, heap_after, files_after = figures
    print(f"{CYCLES} cycles: threads {threads:.0f} to {threads_after:.0f}, "
          f"open files {files:.0f} to {files_after:.0f}, "
          f"heap and buffers {heap / 1024:.0f} to {heap_after / 1024:.0f} KiB", flush=True)
    return [Ratio("warm", median(ours) / median(theirs), lower_is_better=True),
            Ratio("second", median(seconds) / median(theirs), lower_is_better=True),
            Ratio("threads", threads_after / threads, lower_is_better=True),
            Ratio("memory", heap_after / heap, lower_is_better=True)]


def _peer_start(bench: Bench) -> float:
    with running(bench.peer, poll_seconds=0.0002) as server:
        return server.seconds_to_ready


def _numbers(output: bytes) -> list[float]:
    return [float(word) for word in output.split()]
