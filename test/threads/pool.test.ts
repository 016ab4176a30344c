import { expect, it, onTestFinished } from "vitest";
import { createThreadPool, TaskTimeoutError, type ThreadPoolOptions } from "../../src/threads/pool.ts";
import { until } from "../until.ts";

const SCRIPT = `
  import { threadId } from "node:worker_threads";
  import { serveTask } from "${new URL("../../dist/src/threads/task.js", import.meta.url)}";
  serveTask(({ action, started }, sendChunk) => {
    if (started) Atomics.store(started, 0, 1);
    if (action === "throw") throw new Error("bad input");
    if (action === "exit") process.exit(3);
    if (action === "hang") for (;;);
    if (action === "allocate") for (const kept = []; ; ) kept.push({ n: kept.length });
    if (action === "count") for (const n of [1, 2, 3]) sendChunk(n);
    return threadId;
  });`;

function newPool(options: Partial<ThreadPoolOptions> = {}) {
  const pool = createThreadPool<{ action?: string; started?: Int32Array }, number, number>({
    script: new URL(`data:text/javascript,${encodeURIComponent(SCRIPT)}`),
    maxThreads: 1,
    memoryLimitMb: 32,
    timeoutMs: 30_000,
    timeoutMessage: "too slow",
    ...options,
  });
  onTestFinished(() => pool.close());
  return pool;
}

it("shares the tasks among no more threads than allowed", async () => {
  const pool = newPool({ maxThreads: 2 });
  const threadIds = await Promise.all(Array.from({ length: 6 }, () => pool.run({})));
  expect(new Set(threadIds).size).toBe(2);
});

it("hands over the chunks in order before the output", async () => {
  const chunks: number[] = [];
  await newPool().run({ action: "count" }, { onChunk: (chunk) => chunks.push(chunk) });
  expect(chunks).toEqual([1, 2, 3]);
});

it("passes on a task's error, and keeps the thread", async () => {
  const pool = newPool();
  const threadId = await pool.run({});
  await expect(pool.run({ action: "throw" })).rejects.toThrow("bad input");
  expect(await pool.run({})).toBe(threadId);
});

it("stops a task at the time limit, and gives the next one its full time", async () => {
  const pool = newPool({ timeoutMs: 500 });
  const [slow, next] = [pool.run({ action: "hang" }), pool.run({})];
  await expect(slow).rejects.toStrictEqual(new TaskTimeoutError("too slow"));
  expect(await next).toBeGreaterThan(0);
});

it.each([
  ["allocate", /memory limit/],
  ["exit", /exited with code 3/],
])("fails only the task that ends its thread: %s", async (action, message) => {
  const pool = newPool();
  const [failing, next] = [pool.run({ action }), pool.run({})];
  await expect(failing).rejects.toThrow(message);
  expect(await next).toBeGreaterThan(0);
});

it("stops a running task when its signal aborts", async () => {
  const [abort, started] = [new AbortController(), new Int32Array(new SharedArrayBuffer(4))];
  const running = newPool().run({ action: "hang", started }, { signal: abort.signal });
  await until("the task to start", () => Atomics.load(started, 0) === 1);
  abort.abort(new Error("no longer wanted"));
  await expect(running).rejects.toThrow("no longer wanted");
});

it("rejects running and queued tasks when it is closed, and can be used again", async () => {
  const pool = newPool();
  const results = Promise.allSettled([pool.run({ action: "hang" }), pool.run({})]);
  await pool.close();
  expect((await results).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(await pool.run({})).toBeGreaterThan(0);
});
