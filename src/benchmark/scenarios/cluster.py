"""A gateway before three storage nodes, beside twemproxy (nutcracker) before three peers."""
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import geometric_mean

from bench import GET, SET, Bench, Ratio, Workload
from server import Server, free_port, running

SHARDS = 3
POOL = """pool:
  listen: 127.0.0.1:{}
  redis: true
  hash: fnv1a_64
  distribution: modula
  preconnect: true
  servers:
"""


def cluster(bench: Bench) -> list[Ratio]:
    """GET and SET through a gateway at pipeline 16 and 64, and each role's CPU per command"""
    keys = bench.keys or 1_000_000
    with ExitStack() as stack:
        nodes = _start_nodes(bench, stack)
        backends = [stack.enter_context(running(bench.peer)) for _ in range(SHARDS)]
        proxy = stack.enter_context(_nutcracker(backends))
        bench.load(nodes[0], Workload(SET, keys, 16), periods=20)
        bench.load(proxy, Workload(SET, keys, 16), periods=5)
        ratios = []
        for depth in (16, 64):
            both = [bench.compare(nodes[0], proxy, Workload(c, keys, depth)) for c in (GET, SET)]
            ratios.append(Ratio(f"P{depth}", geometric_mean(both)))
        for depth in (1, 16):
            for name, servers in (("Vesper", nodes), ("nutcracker", [proxy, *backends])):
                _print_cpu(bench, name, servers, Workload(SET, keys, depth))
        before = nodes[1].cpu_seconds()
        time.sleep(10)
        print(f"An idle node takes {(nodes[1].cpu_seconds() - before) / 10:.1%} of a core")
    return ratios


def _print_cpu(bench: Bench, name: str, servers: list[Server], workload: Workload) -> None:
    bench.load(servers[0], workload, periods=3)
    before = [server.cpu_seconds() for server in servers]
    commands = bench.load(servers[0], workload, periods=5).replies_per_second * 5 * bench.seconds
    micros = [(server.cpu_seconds() - then) * 1e6 / commands
              for server, then in zip(servers, before)]
    print(f"{name}, CPU per SET at P{workload.pipeline}: gateway {micros[0]:.2f} us, "
          f"storage {sum(micros[1:]):.2f} us", flush=True)


def _start_nodes(bench: Bench, stack: ExitStack) -> list[Server]:
    """The gateway, then the storage nodes."""
    ports = [free_port() for _ in range(SHARDS + 1)]
    nodes = [stack.enter_context(running(
        bench.vesper, "--cluster-enabled", "yes", "--cluster-shards", str(SHARDS),
        "--cluster-port", str(port), "--cluster-seeds", f"127.0.0.1:{ports[0]}",
        "--cluster-role", "gateway" if port == ports[0] else "storage")) for port in ports]
    while nodes[0].info("cluster_slots_ok") != "16384":
        time.sleep(0.1)
    return nodes


@contextmanager
def _nutcracker(backends: list[Server]) -> Iterator[Server]:
    program = shutil.which("nutcracker") or shutil.which("nutcracker", path="/usr/sbin")
    if not program:
        raise SystemExit("this scenario needs nutcracker, which was not found")
    port = free_port()
    with tempfile.TemporaryDirectory() as directory:
        settings = Path(directory, "pool.yml")
        settings.write_text(
            POOL.format(port) + "".join(f"   - 127.0.0.1:{each.port}:1\n" for each in backends))
        process = subprocess.Popen([program, "-c", settings, "-a", "127.0.0.1", "-o", "/dev/null",
                                    "-s", str(free_port())])
        try:
            proxy = Server(process.pid, port, 0)
            while process.poll() is None:
                with suppress(OSError):
                    proxy.call("GET", "key")
                    break
            yield proxy
        finally:
            process.kill()
            process.wait()
