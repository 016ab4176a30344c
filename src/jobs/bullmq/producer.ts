import { setImmediate } from "node:timers/promises";
import type { Log } from "../../log.ts";
import { inBatches } from "../../store/store.ts";
import { SECOND } from "../../time.ts";
import { groupOf, type JobKey, keyOf } from "../jobs.ts";
import type { Backend } from "./backend.ts";

/** Up to this many jobs are added one by one, because `addBulk` costs BullMQ two temporary tables. */
const MAX_SINGLE_ADDS = 16;
/** Workers get through about this many jobs in a second, at best. */
const JOBS_PER_SECOND = 1000;
const MAX_BACKLOG_MS = 10 * SECOND;
/** This many of a group's waiting jobs go ahead of every group's further jobs, which are the backlog. */
const FIRST_OF_GROUP = 32;

/** Adds the jobs of one name. */
export interface Producer {
  wake(keys: readonly JobKey[]): void;
  /** Resolves once a job has been added for each key passed to `wake`, or adding it has failed. */
  flushed(): Promise<void>;
  /** The ids of the jobs that are waiting or running, in any process. */
  queued(): Promise<Set<string>>;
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
  const pending = new Map<string, Set<string>>();
  let flushing: Promise<void> | undefined;
  /** The ids of the jobs that have a priority. A long list is read again only now and then. */
  let backlog = { ids: new Set<string>(), readAgainAt: 0 };

  // The states are read one after another, so `active` is read twice to catch a job that moves between them.
  const queued = async (): Promise<Set<string>> =>
    new Set(await queue.getRanges(["active", "wait", "prioritized", "active"], 0, -1));

  async function readBacklog(): Promise<Set<string>> {
    if (performance.now() >= backlog.readAgainAt) {
      const ids = new Set(await queue.getRanges(["prioritized"], 0, -1));
      const pauseMs = Math.min(Math.floor(ids.size / JOBS_PER_SECOND) * SECOND, MAX_BACKLOG_MS);
      backlog = { ids, readAgainAt: performance.now() + pauseMs };
    }
    return backlog.ids;
  }

  /** Takes a job out of the backlog. False if it is no longer queued. */
  async function moveAhead(id: string): Promise<boolean> {
    const job = await queue.getJob(id);
    await job?.changePriority({ priority: 0 }).catch(() => {});
    return job !== undefined;
  }

  async function add(woken: Map<string, Set<string>>): Promise<void> {
    const idsIn = async (state: "active" | "wait"): Promise<Set<string>> =>
      new Set(woken.size > MAX_SINGLE_ADDS ? await queue.getRanges([state], 0, -1) : []);
    const [running, ahead] = [await idsIn("active"), await idsIn("wait")];
    const behind = woken.size > MAX_SINGLE_ADDS ? await readBacklog() : new Set<string>();
    const jobs: { name: string; data: { group: string }; opts: { jobId: string; priority: number } }[] = [];
    for (const [key, { group, place }] of placeInGroups([...woken].filter(([key]) => !running.has(jobIdOf(key))))) {
      const jobId = jobIdOf(key);
      // BullMQ runs the jobs without a priority first, and then the lowest number: short backlogs before long ones.
      const priority = group ? Math.ceil(Math.log2(Math.floor(place / FIRST_OF_GROUP) + 1)) : 0;
      if (ahead.has(jobId)) continue;
      if (priority === 0 ? behind.delete(jobId) && (await moveAhead(jobId)) : behind.has(jobId)) continue;
      if (priority > 0) behind.add(jobId);
      jobs.push({ name: key, data: { group }, opts: { jobId, priority } });
    }
    if (jobs.length > MAX_SINGLE_ADDS) {
      // Each statement's keys are sorted, so that two processes adding the same keys do not deadlock.
      for (const batch of inBatches(jobs, 100)) await queue.addBulk(batch.sort((a, b) => (a.name < b.name ? -1 : 1)));
    } else for (const job of jobs) await queue.add(job.name, job.data, job.opts);
  }

  async function flush(): Promise<void> {
    await setImmediate();
    while (pending.size > 0) {
      const keys = new Map(pending);
      pending.clear();
      await add(keys).catch((err: unknown) => log.debug({ err, job: name }, "Could not add jobs; a later tick will"));
    }
    flushing = undefined;
  }

  return {
    wake(keys) {
      for (const job of keys) pending.set(keyOf(job), (pending.get(keyOf(job)) ?? new Set<string>()).add(groupOf(job)));
      if (pending.size > 0) flushing ??= flush();
    },
    flushed: async () => flushing,
    queued,
  };
}

/** For each key, the one of its groups in which it comes earliest, and how many keys come before it there. */
function placeInGroups(groupsOfKey: [string, Set<string>][]): Map<string, { group: string; place: number }> {
  const sizes = new Map<string, number>();
  const placed = new Map<string, { group: string; place: number }>();
  for (const [key, groups] of groupsOfKey) {
    for (const group of groups) {
      const place = sizes.get(group) ?? 0;
      sizes.set(group, place + 1);
      if (place < (placed.get(key)?.place ?? Infinity)) placed.set(key, { group, place });
    }
  }
  return placed;
}
