"""Runs RQ at the node whose port is the argument, while the Java test kills the primary."""

import subprocess
import sys
import time
import unittest
from collections.abc import Callable

import redis
from rq import Queue


def until(condition: Callable[[], object]) -> None:
    while not condition():
        time.sleep(0.05)


class RqFailoverTest(unittest.TestCase):
    def test_one_worker_does_the_jobs_before_and_after(self) -> None:
        port = int(sys.argv[1])
        client = redis.Redis("127.0.0.1", port)
        queue = Queue("squares", connection=client)
        worker = subprocess.Popen(
            [sys.executable, "-m", "rq.cli", "worker", "--url", f"redis://127.0.0.1:{port}",
             "squares"], stdout=subprocess.DEVNULL)
        self.addCleanup(worker.wait)
        self.addCleanup(worker.kill)

        jobs = [queue.enqueue("math.pow", number, 2) for number in range(5)]
        until(lambda: all(job.is_finished for job in jobs))
        until(lambda: "cmd=blpop" in str(client.execute_command("CLIENT", "LIST")))
        client.rpush("ready", "rq")
        try:
            client.blpop(["failed over"], 60)
        except redis.ConnectionError:
            pass  # it was waiting on the primary too

        jobs += [queue.enqueue("math.pow", number, 2) for number in range(5, 10)]
        until(lambda: worker.poll() is not None or all(job.is_finished for job in jobs))
        self.assertEqual([job.return_value() for job in jobs], [n * n for n in range(10)])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
