import assert from "node:assert/strict";
import { test } from "node:test";
import { createClient, RESP_TYPES, WatchError } from "redis";
import { servers } from "./servers.js";

const range = (length) => Array.from({ length }, (_, i) => i);

for (const RESP of [2, 3]) {
  async function connect(t) {
    const client = await createClient({ socket: servers[0], RESP, database: RESP }).connect();
    t.after(() => client.destroy());
    return client;
  }

  test(`RESP${RESP}: concurrent clients each get their own replies`, async (t) => {
    const clients = await Promise.all(range(20).map(() => connect(t)));
    const counts = await Promise.all(
      clients.map(async (client, id) => {
        const values = range(100).map((i) => `${id}:${i}:é`);
        await Promise.all(values.map((value) => client.set(value, value)));
        assert.deepEqual(await Promise.all(values.map((value) => client.get(value))), values);
        return Promise.all(values.map(() => client.incr("shared")));
      }),
    );
    assert.deepEqual(counts.flat().toSorted((a, b) => a - b), range(2001).slice(1));
  });

  test(`RESP${RESP}: a watched key that changes aborts the transaction`, async (t) => {
    const [client, other] = [await connect(t), await connect(t)];
    await client.watch("balance");
    await other.set("balance", "5");
    await assert.rejects(client.multi().set("balance", "0").exec(), WatchError);
    assert.deepEqual(await client.multi().incr("balance").get("balance").exec(), [6, "6"]);
  });

  test(`RESP${RESP}: collections, binary values and scans come back whole`, async (t) => {
    const client = await connect(t);
    await client.hSet("user", { name: "Ada", age: 36 });
    assert.deepEqual({ ...(await client.hGetAll("user")) }, { name: "Ada", age: "36" });
    await client.zAdd("scores", { value: "a", score: 1.5 });
    assert.deepEqual(await client.zRangeWithScores("scores", 0, -1), [{ value: "a", score: 1.5 }]);
    const bytes = Buffer.from(range(256));
    await client.set("bytes", bytes);
    assert.deepEqual(await client.withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer }).get("bytes"), bytes);
    const keys = range(300).map((i) => `scan:${i}`);
    await client.mSet(keys.map((key) => [key, "1"]));
    const found = [];
    for await (const page of client.scanIterator({ MATCH: "scan:*", COUNT: 100 })) {
      found.push(...page);
    }
    assert.deepEqual(found.toSorted(), keys.toSorted());
  });

  test(`RESP${RESP}: a subscriber and a blocked reader are woken`, async (t) => {
    const [client, subscriber, reader] = [await connect(t), await connect(t), await connect(t)];
    const popped = reader.blPop("jobs", 0);
    await subscriber.subscribe("news", (message) => client.rPush("jobs", message));
    assert.equal(await client.publish("news", "hello"), 1);
    assert.deepEqual(await popped, { key: "jobs", element: "hello" });
  });
}
