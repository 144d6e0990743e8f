"""Runs a server process on a free loopback port."""
import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from resp import Client, Reply, ReplyError

START_SECONDS = 300


@dataclass(frozen=True)
class Server:
    pid: int
    port: int
    seconds_to_ready: float

    def call(self, *arguments: object) -> Reply:
        with closing(Client(self.port)) as client:
            return client(*arguments)

    def info(self, field: str) -> str:
        text = self.call("INFO")
        assert isinstance(text, bytes)
        return text.decode().split(f"\n{field}:")[1].split()[0]

    def resident_bytes(self, field: str = "VmRSS") -> int:
        return _size(Path(f"/proc/{self.pid}/status"), field)

    def cpu_seconds(self) -> float:
        return _cpu_seconds(Path(f"/proc/{self.pid}/stat"))

    def event_loop_seconds(self) -> dict[str, float]:
        """The CPU time of each of Vesper's event loops, by its thread's id."""
        return {task.name: _cpu_seconds(task / "stat")
                for task in Path(f"/proc/{self.pid}/task").iterdir()
                if "event" in (task / "comm").read_text()}

    def compile_seconds(self) -> float:
        """The CPU time of a JVM's compilers, and 0 for any other server."""
        total = 0.0
        for task in Path(f"/proc/{self.pid}/task").iterdir():
            with suppress(OSError):  # the thread has just ended
                if "Compiler" in (task / "comm").read_text():
                    total += _cpu_seconds(task / "stat")
        return total

    def proportional_bytes(self) -> int:
        """The memory of the process and its children, with what they share counted once."""
        children = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        total = 0
        for pid in (self.pid, *children):
            with suppress(OSError, StopIteration):  # the child has just ended
                total += _size(Path(f"/proc/{pid}/smaps_rollup"), "Pss")
        return total


def _cpu_seconds(stat: Path) -> float:
    user, system = stat.read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _size(file: Path, field: str) -> int:
    lines = file.read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(f"{field}:"))


@contextmanager
def running(command: Sequence[str], *flags: str, poll_seconds: float = 0.02) -> Iterator[Server]:
    """The server once its data is loaded, in an empty directory unless the flags name one."""
    port = free_port()
    with tempfile.TemporaryDirectory() as directory, tempfile.TemporaryFile() as log:
        started = time.monotonic()
        process = subprocess.Popen(
            [*command, "--port", str(port), "--bind", "127.0.0.1", "--dir", directory,
             "--save", "", *flags],
            stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            while not _is_ready(port):
                if process.poll() is not None or time.monotonic() - started > START_SECONDS:
                    log.seek(0)
                    output = log.read().decode(errors="replace")[-500:]
                    raise SystemExit(f"{command[0]} did not start: {output}")
                time.sleep(poll_seconds)
            yield Server(process.pid, port, time.monotonic() - started)
        finally:
            process.kill()
            process.wait()


def _is_ready(port: int) -> bool:
    with suppress(OSError), closing(Client(port)) as client:
        try:
            client("PING")
            return True
        except ReplyError as error:
            if not str(error).startswith("LOADING"):
                raise
    return False


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
