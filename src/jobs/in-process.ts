import { setMaxListeners } from "node:events";
import PQueue from "p-queue";
import type { Log } from "../log.ts";
import { type Jobs, type JobType, runJob } from "./jobs.ts";

interface JobQueue {
  type: JobType;
  queue: PQueue;
  /** `rerun` marks a job that was woken while running, perhaps after its last query, and so must run once more. */
  keys: Map<string, "waiting" | "running" | "rerun">;
}

/** Jobs queued in memory, for a single process on SQLite. */
export function inProcessJobs(log: Log): Jobs {
  const jobQueues = new Map<string, JobQueue>();
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  async function run(jobQueue: JobQueue, key: string): Promise<void> {
    jobQueue.keys.set(key, "running");
    const rerun = (await runJob(jobQueue.type, key, stopping.signal, log)) && jobQueue.keys.get(key) === "rerun";
    jobQueue.keys.delete(key);
    if (rerun) add(jobQueue, key);
  }

  function add(jobQueue: JobQueue, key: string): void {
    const state = jobQueue.keys.get(key);
    if (state === "running") jobQueue.keys.set(key, "rerun");
    if (state || stopping.signal.aborted) return;
    jobQueue.keys.set(key, "waiting");
    void jobQueue.queue.add(() => run(jobQueue, key));
  }

  async function idle(): Promise<void> {
    const all = [...jobQueues.values()];
    const busy = (): boolean => !stopping.signal.aborted && all.some(({ keys }) => keys.size > 0);
    while (busy()) await Promise.all(all.map(({ queue }) => queue.onIdle()));
  }

  return {
    register(type) {
      jobQueues.set(type.name, { type, queue: new PQueue({ concurrency: type.concurrency }), keys: new Map() });
    },
    wake(name, keys) {
      const jobQueue = jobQueues.get(name);
      if (jobQueue) for (const key of keys) add(jobQueue, key);
    },
    backlogged: () => false,
    idle,
    async stop() {
      stopping.abort();
      for (const { queue } of jobQueues.values()) queue.clear();
      await Promise.all([...jobQueues.values()].map(({ queue }) => queue.onIdle()));
      jobQueues.clear();
    },
  };
}
