"""Tests redis-py against the server whose port is the argument."""

import sys
import unittest

import redis


class RedisPyTest(unittest.TestCase):
    def setUp(self) -> None:
        self.redis = redis.Redis("127.0.0.1", int(sys.argv[1]), socket_timeout=60)
        self.addCleanup(self.redis.connection_pool.disconnect)

    def test_replies_become_python_values(self) -> None:
        self.redis.set("bytes", bytes(range(256)), ex=1000)
        self.assertEqual(self.redis.get("bytes"), bytes(range(256)))
        self.redis.hset("user", mapping={"name": "Ada", "age": 36})
        self.assertEqual(self.redis.hgetall("user"), {b"name": b"Ada", b"age": b"36"})
        self.redis.zadd("scores", {"a": 1.5, "b": float("inf")})
        scores = self.redis.zrange("scores", 0, -1, withscores=True)
        self.assertEqual(scores, [(b"a", 1.5), (b"b", float("inf"))])
        with self.assertRaisesRegex(redis.ResponseError, "WRONGTYPE"):
            self.redis.incr("user")

    def test_reports_are_parsed(self) -> None:
        self.redis.set("k", "v")
        self.assertEqual(self.redis.info()["db0"]["keys"], self.redis.dbsize())
        self.assertEqual(self.redis.client_info()["id"], self.redis.client_id())
        self.assertEqual(self.redis.command()["get"]["arity"], 2)
        self.assertIn("+@all", self.redis.acl_getuser("default")["categories"])

    def test_changed_key_aborts_a_transaction(self) -> None:
        with self.redis.pipeline() as pipeline:
            pipeline.watch("balance")
            self.redis.set("balance", 5)
            pipeline.multi()
            with self.assertRaises(redis.WatchError):
                pipeline.set("balance", 0).execute()
            self.assertEqual(pipeline.incr("balance").get("balance").execute(), [6, b"6"])

    def test_lock_has_one_holder_and_can_be_extended(self) -> None:
        rival = self.redis.lock("lock")
        with self.redis.lock("lock", timeout=100) as lock:
            self.assertFalse(rival.acquire(blocking=False))
            lock.extend(1000)
            self.assertGreater(self.redis.ttl("lock"), 100)
        self.assertTrue(rival.acquire(blocking=False))

    def test_subscriber_gets_messages(self) -> None:
        with self.redis.pubsub() as subscriber:
            subscriber.subscribe("news")
            self.assertEqual(next(subscriber.listen())["type"], "subscribe")
            self.assertEqual(self.redis.publish("news", "hello"), 1)
            self.assertEqual(next(subscriber.listen())["data"], b"hello")

    def test_group_reads_and_acknowledges(self) -> None:
        entry = self.redis.xadd("events", {"n": 1})
        self.redis.xgroup_create("events", "group", "0")
        read = self.redis.xreadgroup("group", "me", {"events": ">"})
        self.assertEqual(read, [[b"events", [(entry, {b"n": b"1"})]]])
        self.assertEqual(self.redis.xpending("events", "group")["pending"], 1)
        self.assertEqual(self.redis.xack("events", "group", entry), 1)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
