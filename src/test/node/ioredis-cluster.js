import assert from "node:assert/strict";
import { test } from "node:test";
import { Cluster } from "ioredis";
import { servers } from "./servers.js";

test("each key is on one node, which the client finds by itself", async (t) => {
  const cluster = new Cluster(servers);
  t.after(() => cluster.disconnect());
  const keys = Array.from({ length: 200 }, (_, i) => `key${i}`).sort();
  await Promise.all(keys.map((key) => cluster.set(key, key)));
  assert.deepEqual(await Promise.all(keys.map((key) => cluster.get(key))), keys);
  const pages = await Promise.all(cluster.nodes("master").map((node) => node.scanStream().toArray()));
  assert.equal(pages.length, 3);
  assert.deepEqual(pages.flat(2).sort(), keys);
  assert.deepEqual(await cluster.multi().incr("{n}a").incr("{n}b").exec(), [[null, 1], [null, 1]]);
});
