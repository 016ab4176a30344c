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
function heldJobType(concurrency = 4, keys: string[] = []) {
  const gate = new AbortController();
  const released = once(gate.signal, "abort");
  const started: string[] = [];
  const aborted: string[] = [];
  const running = new Set<string>();
  const overlapped: string[] = [];
  const type: JobType = {
    name: `work-${++serial}`,
    concurrency,
    due: async () => keys,
    async run(key, signal) {
      if (running.has(key)) overlapped.push(key);
      running.add(key);
      started.push(key);
      await Promise.race([released, once(signal, "abort")]);
      if (signal.aborted) aborted.push(key);
      running.delete(key);
      if (key === "failing") throw new Error("This job fails");
    },
  };
  return { ...type, started, aborted, running, overlapped, release: () => gate.abort() };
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
      const type = heldJobType(1, keys);
      jobs.register(type);
      jobs.wake(type.name, ["first"]);
      await until("the first job", () => type.started[0]);
      for (let i = 0; i < 3; i++) await tick([type], jobs);
      jobs.wake(type.name, ["first"]);
      type.release();
      await jobs.idle();
      expect(type.started.filter((key) => key !== "first").sort()).toEqual(keys.sort());
    });

    it("runs a job again, afterwards, when it is woken while it runs", async () => {
      const type = heldJobType();
      jobs.register(type);
      jobs.wake(type.name, ["a"]);
      await until("the job", () => type.started[0]);
      jobs.wake(type.name, ["a"]);
      jobs.wake(type.name, ["a"]);
      type.release();
      await jobs.idle();
      expect([type.started, type.overlapped]).toEqual([["a", "a"], []]);
    });

    it("keeps to a job type's concurrency", async () => {
      const type = heldJobType(
        3,
        Array.from({ length: 40 }, (_, i) => String(i)),
      );
      let most = 0;
      jobs.register({
        ...type,
        run(key, signal) {
          most = Math.max(most, type.running.size + 1);
          return type.run(key, signal);
        },
      });
      await tick([type], jobs);
      await until("three jobs", () => type.started[2]);
      type.release();
      await jobs.idle();
      expect([most, type.started.length]).toEqual([3, 40]);
    });

    it("leaves a job that failed to the next tick", async () => {
      const type = heldJobType(1, ["failing"]);
      type.release();
      jobs.register(type);
      for (const runs of [1, 2]) {
        await tick([type], jobs);
        await jobs.idle();
        expect(type.started).toHaveLength(runs);
      }
    });

    it("tells running jobs to stop, waits for them, and starts no more", async () => {
      const own = await open();
      const type = heldJobType(1, ["a", "b"]);
      own.register(type);
      await tick([type], own);
      await until("the job", () => type.started[0]);
      await Promise.all([own.idle(), own.stop(), own.stop()]);
      expect([type.started, type.aborted]).toEqual([["a"], ["a"]]);
    });
  });
}

describe.skipIf(noPostgres).concurrent("between processes", () => {
  const twoOf = (address: string) => Promise.all([openBullJobs(address, silentLog), openBullJobs(address, silentLog)]);

  it("starts together on an empty database, shares the jobs, and runs a key in one process at a time", async () => {
    const address = await newDatabase();
    const both = await twoOf(address);
    const type = heldJobType(
      20,
      Array.from({ length: 30 }, (_, i) => String(i)),
    );
    for (const jobs of both) {
      jobs.register(type);
      for (let i = 0; i < 12; i++) jobs.register(heldJobType());
    }
    await until("all jobs", async () => {
      await Promise.all(both.map((jobs) => tick([type], jobs)));
      return type.running.size === 30;
    });
    const others =
      "select 1 from pg_stat_activity where datname = current_database() and application_name = 'feedkeep'";
    expect((await query(address, others)).length).toBeLessThanOrEqual(6);
    expect([type.started.length, type.overlapped]).toEqual([30, []]);
    await Promise.all(both.map((jobs) => jobs.stop()));
  });

  it("hands a job to the process that registered its type, and another group's ahead of thousands that wait", async () => {
    const [producer, consumer] = await twoOf(url);
    const type = { ...heldJobType(1), reserve: 8 };
    const backlog = Array.from({ length: 1100 }, (_, i) => ({ key: String(i), group: "large" }));
    const others = Array.from({ length: 40 }, (_, i) => ({ key: `other ${i}`, group: "small" }));
    const started = new Set<string>();
    producer.wake(type.name, backlog);
    const run: JobType["run"] = async (key, signal) => {
      if (key.startsWith("other")) started.add(key);
      else await type.run(key, signal);
    };
    consumer.register({ ...type, run });
    await until("a job", () => type.started[0]);
    await until("all of the other group's jobs", () => {
      producer.wake(type.name, [...backlog, ...others.filter(({ key }) => !started.has(key))]);
      return started.size === others.length;
    });
    expect(type.started.length).toBeLessThanOrEqual(8);
    await Promise.all([producer.stop(), consumer.stop()]);
  });

  it("aborts the job whose lock has passed to another process, and no other however long it runs", async () => {
    const jobs = await openBullJobs(url, silentLog);
    const type = heldJobType(2, ["kept", "lost"]);
    jobs.register(type);
    await tick([type], jobs);
    await until("both jobs", () => type.started[1]);
    await query(url, "update bullmq.job set lock_token = 'another' where name = 'lost'");
    await until("the lost job to come round again", () => type.started[2]);
    expect([type.started[2], type.aborted]).toEqual(["lost", ["lost"]]);
    await jobs.stop();
  });
});
