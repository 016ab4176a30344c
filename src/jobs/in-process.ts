import { setMaxListeners } from "node:events";
import PQueue from "p-queue";
import type { Log } from "../log.ts";
import { type Jobs, type JobType, runJob } from "./jobs.ts";

interface Lane {
  work: JobType;
  queue: PQueue;
  /** `again` is a running job that was woken once more, perhaps after its last look at the database. */
  keys: Map<string, "waiting" | "running" | "again">;
}

export function inProcessJobs(log: Log): Jobs {
  const lanes = new Map<string, Lane>();
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  async function run(lane: Lane, key: string): Promise<void> {
    lane.keys.set(key, "running");
    const again = (await runJob(lane.work, key, stopping.signal, log)) && lane.keys.get(key) === "again";
    lane.keys.delete(key);
    if (again) add(lane, key);
  }

  function add(lane: Lane, key: string): void {
    const state = lane.keys.get(key);
    if (state === "running") lane.keys.set(key, "again");
    if (state || stopping.signal.aborted) return;
    lane.keys.set(key, "waiting");
    void lane.queue.add(() => run(lane, key));
  }

  async function idle(): Promise<void> {
    const all = [...lanes.values()];
    const busy = (): boolean => !stopping.signal.aborted && all.some(({ keys }) => keys.size > 0);
    while (busy()) await Promise.all(all.map(({ queue }) => queue.onIdle()));
  }

  return {
    register(work) {
      lanes.set(work.name, { work, queue: new PQueue({ concurrency: work.concurrency }), keys: new Map() });
    },
    wake(name, keys) {
      const lane = lanes.get(name);
      if (lane) for (const key of keys) add(lane, key);
    },
    backlogged: () => false,
    idle,
    async stop() {
      stopping.abort();
      for (const { queue } of lanes.values()) queue.clear();
      await Promise.all([...lanes.values()].map(({ queue }) => queue.onIdle()));
      lanes.clear();
    },
  };
}
