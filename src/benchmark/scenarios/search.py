"""Search beside Lucene, in one JVM."""
import os
import subprocess
from pathlib import Path

from bench import Bench, Ratio

ROOT = Path(__file__).resolve().parents[3]
LIBRARIES = ROOT / "target/search-benchmark"
ARTIFACTS = ["org.apache.lucene:lucene-core:9.12.3", "io.github.jbellis:jvector:3.0.6",
             "org.agrona:agrona:1.20.0", "org.apache.commons:commons-math3:3.6.1"]
# The young generation and the pages are as in bin/vesper, which makes for short pauses.
OPTIONS = ["-Xms4g", "-Xmx4g", "-XX:+UseG1GC", "-XX:NewSize=16m", "-XX:MaxNewSize=40m",
           "-XX:+UseTransparentHugePages"]


def text(_: Bench) -> list[Ratio]:
    """1M documents: top 10, to Lucene; cost of each, to that at 100,000; longest wait, to 50 ms"""
    return _run("text", "1000000")


def vectors(_: Bench) -> list[Ratio]:
    """KNN on 100,000 vectors at a recall of 0.95, to Lucene; longest wait, to 50 ms"""
    return _run("vectors", "100000")


def graphs(_: Bench) -> list[Ratio]:
    """The same on 5,000 vectors, with JVector too"""
    return _run("vectors", "5000", "jvector")


def _run(*arguments: str) -> list[Ratio]:
    for artifact in ARTIFACTS:
        if not (LIBRARIES / ("-".join(artifact.split(":")[1:]) + ".jar")).exists():
            subprocess.run(["mvn", "-q", "dependency:copy", f"-Dartifact={artifact}",
                            f"-DoutputDirectory={LIBRARIES}"], cwd=ROOT, check=True)
    java = Path(os.environ["JAVA_HOME"], "bin/java") if os.environ.get("JAVA_HOME") else "java"
    jar = os.environ.get("VESPER_JAR", ROOT / "target/vesper.jar")
    path = os.pathsep.join([str(jar), *map(str, LIBRARIES.glob("*.jar"))])
    command = [str(java), *OPTIONS, "-cp", path, str(ROOT / "src/benchmark/Search.java"),
               *arguments]
    ratios = []
    for line in subprocess.check_output(command, text=True).splitlines():
        if line.startswith("="):
            _, name, value, *lower = line.split()
            ratios.append(Ratio(name, float(value), lower_is_better=bool(lower)))
        elif " DEBUG " not in line and " INFO " not in line:
            print(line, flush=True)
    return ratios
