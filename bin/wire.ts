import type { MetricsCollector } from "../adapters/metrics/collector.ts";
import type { Core } from "../src/core.ts";
import { drainJob } from "../src/delivery/drain-job.ts";
import { duplicateJob } from "../src/delivery/duplicate-job.ts";
import { postTaskJob } from "../src/delivery/task-job.ts";
import { filterJob } from "../src/follows/filtering/filter-job.ts";
import { inProcessJobs } from "../src/jobs/in-process.ts";
import type { JobKey, Jobs, JobType } from "../src/jobs/jobs.ts";
import { type Scheduler, startScheduler } from "../src/jobs/scheduler.ts";
import { checkClock, shiftStoredTimes } from "../src/maintenance/clock.ts";
import { pruneJob } from "../src/maintenance/prune-job.ts";
import { trimJob } from "../src/maintenance/trim-job.ts";
import { type CheckOptions, checkJob } from "../src/polling/check-job.ts";
import { withStoredRetryAfter } from "../src/polling/retry-after.ts";
import { openStore } from "../src/store/open.ts";
import type { Store } from "../src/store/store.ts";
import { SECOND } from "../src/time.ts";
import type { Environment } from "./environment.ts";
import { fetcherFor } from "./fetcher.ts";
import type { Handler } from "./http.ts";
import { platformsOf } from "./platforms.ts";

export interface Program {
  core: Core;
  /** Finishes what is in flight, then closes everything. */
  close(): Promise<void>;
}

/** Puts the program together. Nothing runs yet, and only the database is connected. */
export async function wire(
  environment: Environment,
  collector?: MetricsCollector,
): Promise<Program & { handlers: Handler[] }> {
  const { settings, log } = environment;
  const database = settings.DATABASE_URL;
  const unlock =
    database.engine === "sqlite" ? (await import("../src/store/sqlite/file.ts")).lockForPosting(database.path) : null;
  let opened: Store | undefined;
  const closeStore = async (): Promise<void> => {
    await opened?.close();
    unlock?.();
  };
  try {
    const store = await openStore(database, log);
    opened = store;
    await checkClock({ store, log });
    const { platforms, handlers } = await platformsOf(environment, store);
    const jobs = await jobsOf(environment);
    const fetcher = withStoredRetryAfter(store, (getRetryAfter) => fetcherFor(settings, getRetryAfter));
    const byName = new Map(platforms.map((one) => [one.name, collector?.platform(one) ?? one]));
    return {
      core: { store, fetcher: collector?.fetcher(fetcher) ?? fetcher, jobs, settings, log, platforms: byName },
      handlers,
      async close() {
        // A send in flight is always awaited. A fetch can be repeated, so a slow one is aborted.
        const abortFetches = setTimeout(() => void fetcher.close(), 3 * SECOND);
        await Promise.all([jobs.stop(), ...platforms.map((platform) => platform.close())]);
        clearTimeout(abortFetches);
        await fetcher.close();
        await closeStore();
      },
    };
  } catch (error) {
    await closeStore();
    throw error;
  }
}

/** The jobs that check feeds and deliver their posts. */
export function feedJobs(core: Core, checks?: CheckOptions): JobType<JobKey>[] {
  const delivery = [...core.platforms.values()].flatMap((platform) =>
    [drainJob, postTaskJob, duplicateJob].map((job) => job(core, platform)),
  );
  return [checkJob(core, checks), filterJob(core), ...delivery, pruneJob(core), trimJob(core)];
}

export function schedule(core: Core, types: JobType<JobKey>[]): Scheduler {
  return startScheduler(types, core.jobs, core.log, (ms) => shiftStoredTimes(core, ms));
}

async function jobsOf({ settings: { DATABASE_URL: database }, log }: Environment): Promise<Jobs> {
  if (database.engine === "sqlite") return inProcessJobs(log);
  return (await import("../src/jobs/bullmq/open.ts")).openBullJobs(database.url, log);
}
