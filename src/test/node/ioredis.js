import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { Redis } from "ioredis";
import { servers } from "./servers.js";

function connect(t) {
  const client = new Redis(servers[0]);
  t.after(() => client.disconnect());
  return client;
}

test("pipelines and transactions give each command's result or error", async (t) => {
  const redis = connect(t);
  const [set, wrong, got] = await redis.pipeline().set("k", "v").lpush("k", "x").get("k").exec();
  assert.deepEqual([set, got], [[null, "OK"], [null, "v"]]);
  assert.match(wrong[0].message, /^WRONGTYPE/);
  assert.deepEqual(await redis.multi().incr("n").incrby("n", 4).exec(), [[null, 1], [null, 5]]);
});

test("a defined command is loaded again after SCRIPT FLUSH", async (t) => {
  const redis = connect(t);
  redis.defineCommand("twice", { numberOfKeys: 1, lua: "return redis.call('incrby', KEYS[1], ARGV[1] * 2)" });
  assert.equal(await redis.twice("sum", 4), 8);
  await redis.script("FLUSH");
  assert.equal(await redis.twice("sum", 1), 10);
});

test("a subscriber subscribes again after it is killed", async (t) => {
  const [redis, subscriber] = [connect(t), connect(t)];
  await subscriber.psubscribe("news.*");
  const ready = once(subscriber, "ready");
  assert.equal(await redis.client("KILL", "TYPE", "pubsub"), 1);
  await ready;
  await subscriber.ping();
  const message = once(subscriber, "pmessage");
  assert.equal(await redis.publish("news.uk", "hello"), 1);
  assert.deepEqual(await message, ["news.*", "news.uk", "hello"]);
});

test("a scan stream gives every member", async (t) => {
  const redis = connect(t);
  const members = Array.from({ length: 1000 }, (_, i) => `m${i}`);
  await redis.sadd("set", members);
  assert.deepEqual((await redis.sscanStream("set").toArray()).flat().toSorted(), members.toSorted());
});
