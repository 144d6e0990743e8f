import assert from "node:assert/strict";
import { on, once } from "node:events";
import { test } from "node:test";
import { FlowProducer, Queue, QueueEvents, Worker } from "bullmq";
import { servers } from "./servers.js";

const connection = servers[0];

async function start(t, name, processor) {
  const queue = new Queue(name, { connection });
  const events = new QueueEvents(name, { connection, lastEventId: "0" });
  const worker = new Worker(name, processor, { connection });
  t.after(() => Promise.all([worker.close(), events.close(), queue.close()]));
  await Promise.all([queue, events, worker].map((part) => part.waitUntilReady()));
  return { queue, events, worker };
}

test("a delayed job runs once it is due, and not before", async (t) => {
  const { queue, events } = await start(t, "delayed", async (job) => ({ at: Date.now(), ...job.data }));
  const distant = await queue.add("distant", {}, { delay: 3_600_000 });
  const job = await queue.add("soon", { price: 0.1, text: "é" }, { delay: 200 });
  const { at, ...data } = await job.waitUntilFinished(events);
  assert.deepEqual(data, { price: 0.1, text: "é" });
  assert.ok(at >= job.timestamp + 200);
  assert.equal(await distant.getState(), "delayed");
});

test("a failing job is retried until it succeeds or has no attempts left", async (t) => {
  const { queue, events } = await start(t, "retried", async (job) => {
    if (job.attemptsMade < 2) {
      throw new Error("not yet");
    }
    return job.attemptsMade;
  });
  const backoff = { type: "exponential", delay: 20 };
  const patient = await queue.add("patient", {}, { attempts: 3, backoff });
  assert.equal(await patient.waitUntilFinished(events), 2);
  const hasty = await queue.add("hasty", {}, { attempts: 2, backoff });
  await assert.rejects(hasty.waitUntilFinished(events), /not yet/);
  assert.deepEqual(await queue.getJobCounts("completed", "failed"), { completed: 1, failed: 1 });
});

test("a repeated job runs up to its limit", async (t) => {
  const { queue, worker } = await start(t, "repeated", async (job) => job.opts.repeat.count);
  const completions = on(worker, "completed");
  await queue.upsertJobScheduler("tick", { every: 100, limit: 3 });
  const counts = [];
  for await (const [, count] of completions) {
    if (counts.push(count) === 3) {
      break;
    }
  }
  assert.deepEqual(counts, [1, 2, 3]);
  assert.equal(await queue.count(), 0);
});

test("a parent runs after its children and sees their results", async (t) => {
  await start(t, "children", async (job) => job.data.n ** 2);
  const { worker } = await start(t, "parents", async (job) => Object.values(await job.getChildrenValues()));
  const flows = new FlowProducer({ connection });
  t.after(() => flows.close());
  const completed = once(worker, "completed");
  const children = [1, 2, 3].map((n) => ({ name: "square", queueName: "children", data: { n } }));
  await flows.add({ name: "collect", queueName: "parents", children });
  const [, squares] = await completed;
  assert.deepEqual(squares.toSorted(), [1, 4, 9]);
});
