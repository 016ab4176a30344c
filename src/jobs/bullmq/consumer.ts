import { setMaxListeners } from "node:events";
import { type Job, WaitingError } from "bullmq";
import type { Log } from "../../log.ts";
import { FROZEN_MS } from "../../store/postgres/pool.ts";
import { SECOND } from "../../time.ts";
import { type JobKey, type JobType, runJob } from "../jobs.ts";
import { createSlots, type Slot } from "../slots.ts";
import type { Backend } from "./backend.ts";

/** A job that gets no slot in this time goes back to the queue, so that the worker can take another group's job. */
const SLOT_WAIT_MS = SECOND / 2;

/** Runs the jobs of one name in this process. */
export interface Consumer {
  /** If this key's job is running in this process, marks it to be queued again when it ends, and returns true. */
  rerunIfRunning(key: string): boolean;
  stop(): Promise<void>;
}

interface Run {
  id: string | undefined;
  /** The job was woken while running, perhaps after its last query, and so must run once more. */
  rerun: boolean;
  controller: AbortController;
  /** Aborts the run when its lock expires unrenewed. BullMQ cannot report that to a frozen or disconnected process. */
  lockTimer: NodeJS.Timeout;
  finished: Promise<unknown>;
}

export function startConsumer({ Worker, connection }: Backend, type: JobType<JobKey>, log: Log): Consumer {
  const runs = new Map<string, Run>();
  const waiting = new Map<string, (slot: Slot | null) => void>();
  const slots = createSlots(type, (key, slot) => waiting.get(key)?.(slot));
  let stopping = false;

  function waitForSlot(key: string, group: string): Promise<Slot | null> {
    waiting.get(key)?.(null);
    return new Promise((resolve) => {
      const timer = setTimeout(() => settle(null), SLOT_WAIT_MS);
      function settle(slot: Slot | null): void {
        clearTimeout(timer);
        waiting.delete(key);
        slots.cancel(key);
        resolve(slot);
      }
      waiting.set(key, settle);
      slots.enqueue(key, group);
    });
  }

  async function process(job: Job<{ group?: string }>, token?: string): Promise<void> {
    const key = job.name;
    const slot = await waitForSlot(key, job.data.group ?? "");
    if (!slot) return requeue(job, token);
    // A job whose lock was lost can come back to this process before its first run has ended.
    for (let earlier = runs.get(key); earlier; earlier = runs.get(key)) {
      earlier.controller.abort();
      await earlier.finished;
    }
    if (stopping) return slot.release();
    const controller = new AbortController();
    setMaxListeners(0, controller.signal);
    const lockTimer = setTimeout(() => controller.abort(), FROZEN_MS);
    // Start in a microtask, after the run is in `runs`: the job may wake its own key, and `rerunIfRunning` must find
    // it.
    const finished = Promise.resolve()
      .then(() => runJob(type, key, controller.signal, slot, log))
      .finally(() => {
        clearTimeout(lockTimer);
        runs.delete(key);
        slots.refill();
      });
    const run: Run = { id: job.id, rerun: false, controller, lockTimer, finished };
    runs.set(key, run);
    if (!(await finished) || !run.rerun || controller.signal.aborted) return;
    return requeue(job, token);
  }

  const worker = new Worker(type.name, process, {
    connection,
    // The job beyond the slots waits for one, which is how the running jobs learn that they are `contended`.
    concurrency: type.concurrency + (type.reserve === undefined ? 0 : type.reserve + 1),
    lockDuration: FROZEN_MS,
    lockRenewTime: FROZEN_MS / 3,
    stalledInterval: 2 * SECOND,
    maxStalledCount: 1_000_000,
    runRetryDelay: SECOND,
  });
  const runsOf = (ids: (string | undefined)[]): Run[] => [...runs.values()].filter(({ id }) => ids.includes(id));
  worker.on("locksRenewed", ({ jobIds }) => {
    for (const { lockTimer } of runsOf(jobIds)) lockTimer.refresh();
  });
  worker.on("lockRenewalFailed", (jobIds) => {
    for (const { controller } of runsOf(jobIds)) controller.abort();
  });
  worker.on("stalled", () => log.info({ job: type.name }, "A job's process stopped answering, so it is queued again"));
  // Debug level only: `startScheduler` reports a database outage, once for all workers.
  worker.on("error", (err) => log.debug({ err, job: type.name }, "The job queue failed and will be tried again"));

  return {
    rerunIfRunning(key) {
      const run = runs.get(key);
      if (run) run.rerun = true;
      return run !== undefined;
    },
    async stop() {
      stopping = true;
      for (const settle of waiting.values()) settle(null);
      for (const { controller } of runs.values()) controller.abort();
      await worker.close();
    },
  };
}

/** BullMQ puts the job at the end of those without a priority, or at the head of those with one. */
async function requeue(job: Job, token?: string): Promise<never> {
  await job.moveToWait(token);
  throw new WaitingError();
}
