import { once } from "node:events";
import { beforeAll, describe, expect, it } from "vitest";
import { openBullJobs } from "../../src/jobs/bullmq/open.ts";
import { inProcessJobs } from "../../src/jobs/in-process.ts";
import type { Jobs, JobType } from "../../src/jobs/jobs.ts";
import { tick } from "../../src/jobs/scheduler.ts";
import { silentLog } from "../log.ts";
import { query } from "../postgres/cluster.ts";
import { newDatabase, noPostgres } from "../postgres/databases.ts";
import { until } from "../until.ts";

let url: string;
beforeAll(async () => {
  if (!noPostgres) url = await newDatabase();
});

let serial = 0;

/** Its jobs are held until `release`, or until they are told to stop. */
function heldWork(concurrency = 4, keys: string[] = []) {
  const gate = new AbortController();
  const released = once(gate.signal, "abort");
  const started: string[] = [];
  const aborted: string[] = [];
  const running = new Set<string>();
  const doubled: string[] = [];
  const work: JobType = {
    name: `work-${++serial}`,
    concurrency,
    due: async () => keys,
    async run(key, signal) {
      if (running.has(key)) doubled.push(key);
      running.add(key);
      started.push(key);
      await Promise.race([released, once(signal, "abort")]);
      if (signal.aborted) aborted.push(key);
      running.delete(key);
      if (key === "failing") throw new Error("This job fails");
    },
  };
  return { ...work, started, aborted, running, doubled, release: () => gate.abort() };
}

const ENGINES = { "in the process": async () => inProcessJobs(silentLog), BullMQ: () => openBullJobs(url, silentLog) };

for (const [engine, open] of Object.entries(ENGINES)) {
  describe.skipIf(engine === "BullMQ" && noPostgres)(engine, () => {
    let jobs: Jobs;
    beforeAll(async () => {
      jobs = await open();
      return () => jobs.stop();
    });

    it("runs each key once however often it is woken while it waits, whatever the key looks like", async () => {
      const keys = ["0", "17", "[::1]", "bücher.example", "a:b:c"];
      const work = heldWork(1, keys);
      jobs.register(work);
      jobs.wake(work.name, ["first"]);
      await until("the first job", () => work.started[0]);
      for (let i = 0; i < 3; i++) await tick([work], jobs);
      jobs.wake(work.name, ["first"]);
      work.release();
      await jobs.idle();
      expect(work.started.filter((key) => key !== "first").sort()).toEqual(keys.sort());
    });

    it("runs a job again, afterwards, when it is woken while it runs", async () => {
      const work = heldWork();
      jobs.register(work);
      jobs.wake(work.name, ["a"]);
      await until("the job", () => work.started[0]);
      jobs.wake(work.name, ["a"]);
      jobs.wake(work.name, ["a"]);
      work.release();
      await jobs.idle();
      expect([work.started, work.doubled]).toEqual([["a", "a"], []]);
    });

    it("keeps to a work's concurrency", async () => {
      const work = heldWork(
        3,
        Array.from({ length: 40 }, (_, i) => String(i)),
      );
      let most = 0;
      jobs.register({
        ...work,
        run(key, signal) {
          most = Math.max(most, work.running.size + 1);
          return work.run(key, signal);
        },
      });
      await tick([work], jobs);
      await until("three jobs", () => work.started[2]);
      work.release();
      await jobs.idle();
      expect([most, work.started.length]).toEqual([3, 40]);
    });

    it("leaves a job that failed to the next tick", async () => {
      const work = heldWork(1, ["failing"]);
      work.release();
      jobs.register(work);
      for (const runs of [1, 2]) {
        await tick([work], jobs);
        await jobs.idle();
        expect(work.started).toHaveLength(runs);
      }
    });

    it("tells running jobs to stop, waits for them, and starts no more", async () => {
      const own = await open();
      const work = heldWork(1, ["a", "b"]);
      own.register(work);
      await tick([work], own);
      await until("the job", () => work.started[0]);
      await Promise.all([own.idle(), own.stop(), own.stop()]);
      expect([work.started, work.aborted]).toEqual([["a"], ["a"]]);
    });
  });
}

describe.skipIf(noPostgres).concurrent("between processes", () => {
  const twoOf = (address: string) => Promise.all([openBullJobs(address, silentLog), openBullJobs(address, silentLog)]);

  it("starts together on an empty database, shares the jobs, and runs a key in one process at a time", async () => {
    const address = await newDatabase();
    const both = await twoOf(address);
    const work = heldWork(
      20,
      Array.from({ length: 30 }, (_, i) => String(i)),
    );
    for (const jobs of both) {
      jobs.register(work);
      for (let i = 0; i < 12; i++) jobs.register(heldWork());
    }
    await until("all jobs", async () => {
      await Promise.all(both.map((jobs) => tick([work], jobs)));
      return work.running.size === 30;
    });
    const others =
      "select 1 from pg_stat_activity where datname = current_database() and application_name = 'feedkeep'";
    expect((await query(address, others)).length).toBeLessThanOrEqual(6);
    expect([work.started.length, work.doubled]).toEqual([30, []]);
    await Promise.all(both.map((jobs) => jobs.stop()));
  });

  it("hands a job to the process that takes its kind, and rests from looking while thousands wait", async () => {
    const [waker, taker] = await twoOf(url);
    const work = heldWork(
      1,
      Array.from({ length: 3000 }, (_, i) => String(i)),
    );
    await until("a rest", async () => waker.backlogged(work.name) || !(await tick([work], waker)));
    taker.register(work);
    await until("a job", () => work.started[0]);
    expect(taker.backlogged(work.name)).toBe(false);
    await Promise.all([waker.stop(), taker.stop()]);
  });

  it("aborts the job whose lock has passed to another process, and no other however long it runs", async () => {
    const jobs = await openBullJobs(url, silentLog);
    const work = heldWork(2, ["kept", "lost"]);
    jobs.register(work);
    await tick([work], jobs);
    await until("both jobs", () => work.started[1]);
    await query(url, "update bullmq.job set lock_token = 'another' where name = 'lost'");
    await until("the lost job to come round again", () => work.started[2]);
    expect([work.started[2], work.aborted]).toEqual(["lost", ["lost"]]);
    await jobs.stop();
  });
});
