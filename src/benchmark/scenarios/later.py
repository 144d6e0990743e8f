"""Commands of Redis 8 and Valkey 9."""
import socket
import threading
import time
from statistics import median

from bench import Bench, Ratio, Workload
from resp import encode
from server import Server, running

HSETEX = Workload("HSETEX session:{k} EX 3600 FIELDS 1 f{m} {v32}", keys=1000, pipeline=16)
ENTRIES = 300_000
WARMING_ROUNDS = 3
DELIVER = """for i = 1, ARGV[1] do redis.call('XADD', 'jobs', i, 'task', 'mail', 'user', i) end
redis.call('XGROUP', 'CREATE', 'jobs', 'workers', 0)
for i = 1, ARGV[1], 1000 do
  redis.call('XREADGROUP', 'GROUP', 'workers', 'one', 'COUNT', 1000, 'STREAMS', 'jobs', '>')
end"""


def later(bench: Bench) -> list[Ratio]:
    """HSETEX, and XACKDEL or, where a server lacks it, XACK with XDEL"""
    with running(bench.vesper) as vesper, running(bench.peer) as peer:
        fields = bench.compare(vesper, peer, HSETEX)
        count = bench.keys or ENTRIES
        work = [(server, *_requests(server, count)) for server in (vesper, peer)]
        rounds = [[_acknowledge(*each, count) for each in work]
                  for _ in range(WARMING_ROUNDS + bench.rounds)][WARMING_ROUNDS:]
    ours, theirs = (median(column) / 1000 for column in zip(*rounds))
    print(f"{'XACKDEL of one entry':39} {ours:6.0f}k/s  peer {theirs:6.0f}k/s")
    return [Ratio("HSETEX", fields), Ratio("XACKDEL", median(a / b for a, b in rounds))]


def _requests(server: Server, count: int) -> tuple[bytes, bytes]:
    """What acknowledges and deletes each entry in turn, and the replies to that."""
    ids = [f"{number}-0" for number in range(1, count + 1)]
    if server.call("COMMAND", "LIST", "FILTERBY", "PATTERN", "xackdel"):
        return (b"".join(encode(["XACKDEL", "jobs", "workers", "IDS", 1, each]) for each in ids),
                b"*1\r\n:1\r\n" * count)
    return (b"".join(encode(["XACK", "jobs", "workers", each]) + encode(["XDEL", "jobs", each])
                     for each in ids), b":1\r\n" * 2 * count)


def _acknowledge(server: Server, requests: bytes, replies: bytes, count: int) -> float:
    """Entries a second, in one long pipeline."""
    server.call("FLUSHALL")
    server.call("EVAL", DELIVER, 0, count)
    with socket.create_connection(("127.0.0.1", server.port), 60) as link:
        sender = threading.Thread(target=link.sendall, args=[requests])
        start = time.perf_counter()
        sender.start()
        received = link.makefile("rb").read(len(replies))
        seconds = time.perf_counter() - start
        sender.join()
    if received != replies:
        raise SystemExit("an entry was not acknowledged and deleted")
    return count / seconds
