import { setImmediate } from "node:timers/promises";
import type { Log } from "../../log.ts";
import { inBatches } from "../../store/store.ts";
import { SECOND } from "../../time.ts";
import type { Backend } from "./backend.ts";

/** Up to this many jobs are added one by one, because `addBulk` costs BullMQ two temporary tables. */
const MAX_SINGLE_ADDS = 16;
/** Workers get through about this many jobs in a second, at best. */
const JOBS_PER_SECOND = 1000;
const MAX_BACKLOG_MS = 10 * SECOND;

/** Adds the jobs of one name. */
export interface Producer {
  wake(keys: readonly string[]): void;
  /** Resolves once a job has been added for each key passed to `wake`, or adding it has failed. */
  flushed(): Promise<void>;
  /** The ids of the jobs that are waiting or running, in any process. */
  queued(): Promise<Set<string>>;
  backlogged(): boolean;
}

/** BullMQ rejects a job id that is a number or has a colon. */
const jobIdOf = (key: string): string => `k${encodeURIComponent(key)}`;

export function createProducer({ Queue, connection }: Backend, name: string, log: Log): Producer {
  const queue = new Queue(name, {
    connection,
    // Remove a finished job at once, so that its id can be used for the key's next job.
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 1000 } },
  });
  const pending = new Set<string>();
  let flushing: Promise<void> | undefined;
  let backloggedUntil = 0;

  // The states are read one after another, so `active` is read twice to catch a job that moves between them.
  const queued = async (): Promise<Set<string>> => new Set(await queue.getRanges(["active", "wait", "active"], 0, -1));

  async function withoutQueued(keys: string[]): Promise<string[]> {
    const ids = await queued();
    backloggedUntil = performance.now() + Math.min(Math.floor(ids.size / JOBS_PER_SECOND) * SECOND, MAX_BACKLOG_MS);
    return keys.filter((key) => !ids.has(jobIdOf(key)));
  }

  async function add(woken: string[]): Promise<void> {
    const keys = woken.length > MAX_SINGLE_ADDS ? await withoutQueued(woken) : woken;
    // Sorted, so that two processes adding the same keys do not deadlock.
    const jobs = keys.sort().map((key) => ({ name: key, data: {}, opts: { jobId: jobIdOf(key) } }));
    if (jobs.length > MAX_SINGLE_ADDS) for (const batch of inBatches(jobs)) await queue.addBulk(batch);
    else for (const job of jobs) await queue.add(job.name, job.data, job.opts);
  }

  async function flush(): Promise<void> {
    await setImmediate();
    while (pending.size > 0) {
      const keys = [...pending];
      pending.clear();
      await add(keys).catch((err: unknown) => log.debug({ err, job: name }, "Could not add jobs; a later tick will"));
    }
    flushing = undefined;
  }

  return {
    wake(keys) {
      for (const key of keys) pending.add(key);
      if (pending.size > 0) flushing ??= flush();
    },
    flushed: async () => flushing,
    queued,
    backlogged: () => performance.now() < backloggedUntil,
  };
}
