import { setMaxListeners } from "node:events";
import { type Job, WaitingError } from "bullmq";
import type { Log } from "../../log.ts";
import { FROZEN_MS } from "../../store/postgres/pool.ts";
import { SECOND } from "../../time.ts";
import { type JobType, runJob } from "../jobs.ts";
import type { Backend } from "./backend.ts";

/** Runs the jobs of one name in this process. */
export interface Consumer {
  /** Has this key's job queued again when it ends, if it is running here. Says whether it is. */
  repeat(key: string): boolean;
  stop(): Promise<void>;
}

interface Run {
  id: string | undefined;
  /** It was woken once more, perhaps after its last look at the database. */
  again: boolean;
  cancel: AbortController;
  /** Fires when the lock has run out. A process that is frozen or cut off gets no word of that. */
  expiry: NodeJS.Timeout;
  over: Promise<unknown>;
}

export function startConsumer({ Worker, connection }: Backend, work: JobType, log: Log): Consumer {
  const runs = new Map<string, Run>();
  let stopping = false;

  async function process(job: Job, token?: string): Promise<void> {
    const key = job.name;
    // A job whose lock was lost can come back to this process before its first run has ended.
    for (let earlier = runs.get(key); earlier; earlier = runs.get(key)) {
      earlier.cancel.abort();
      await earlier.over;
    }
    if (stopping) return;
    const cancel = new AbortController();
    setMaxListeners(0, cancel.signal);
    const expiry = setTimeout(() => cancel.abort(), FROZEN_MS);
    // The work starts once its run is on record, since it may wake its own key.
    const over = Promise.resolve()
      .then(() => runJob(work, key, cancel.signal, log))
      .finally(() => {
        clearTimeout(expiry);
        runs.delete(key);
      });
    const run: Run = { id: job.id, again: false, cancel, expiry, over };
    runs.set(key, run);
    if (!(await over) || !run.again || cancel.signal.aborted) return;
    await job.moveToWait(token);
    throw new WaitingError();
  }

  const worker = new Worker(work.name, process, {
    connection,
    concurrency: work.concurrency,
    lockDuration: FROZEN_MS,
    lockRenewTime: FROZEN_MS / 3,
    stalledInterval: 2 * SECOND,
    maxStalledCount: 1_000_000,
    runRetryDelay: SECOND,
  });
  const runsOf = (ids: (string | undefined)[]): Run[] => [...runs.values()].filter(({ id }) => ids.includes(id));
  worker.on("locksRenewed", ({ jobIds }) => {
    for (const { expiry } of runsOf(jobIds)) expiry.refresh();
  });
  worker.on("lockRenewalFailed", (jobIds) => {
    for (const { cancel } of runsOf(jobIds)) cancel.abort();
  });
  worker.on("stalled", () => log.info({ job: work.name }, "A job's process stopped answering, so it is queued again"));
  // The ticks report a database that is down, once for all workers.
  worker.on("error", (err) => log.debug({ err, job: work.name }, "The job queue failed and will be tried again"));

  return {
    repeat(key) {
      const run = runs.get(key);
      if (run) run.again = true;
      return run !== undefined;
    },
    async stop() {
      stopping = true;
      for (const { cancel } of runs.values()) cancel.abort();
      await worker.close();
    },
  };
}
