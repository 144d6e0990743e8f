import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { servers } from "./servers.js";

const connection = servers[0];

/** The Java test kills the primary meanwhile, so a command may have run or not. */
async function persist(action) {
  return action().catch((error) => {
    assert.match(error.message, /^(UNKNOWN|CLUSTERDOWN) /);
    return setTimeout(100).then(() => persist(action));
  });
}

test("every job that was added while the primary died is done", async (t) => {
  const done = new Set();
  const redis = new Redis(connection);
  // A worker whose "completed" gets -UNKNOWN marks the job as failed, and so it needs another attempt.
  const queue = new Queue("numbers", { connection, defaultJobOptions: { attempts: 5 } });
  const options = { connection, lockDuration: 2000, stalledInterval: 1000, runRetryDelay: 200, maxStalledCount: 5 };
  const worker = new Worker("numbers", async (job) => void done.add(job.data.n), options);
  worker.on("error", () => {});
  t.after(() => Promise.all([worker.close(true), queue.close(), redis.quit()]));
  const epoch = async () => (await redis.call("CLUSTER", "INFO")).match(/current_epoch:(\d+)/)[1];

  const before = await epoch();
  let added = 0;
  for (let after = 0; after < 20; after += (await epoch()) === before ? 0 : 1) {
    const n = added++;
    await persist(() => queue.add("number", { n }, { jobId: `job-${n}` }));
    if (added === 20) {
      await redis.rpush("ready", "bullmq");
    }
    await setTimeout(5);
  }
  for (let tries = 0; (await queue.getCompletedCount()) < added; tries++) {
    assert.ok(tries < 1200, `of ${added}: ${JSON.stringify(await queue.getJobCounts())}`);
    await setTimeout(50);
  }
  assert.equal(done.size, added);
});
