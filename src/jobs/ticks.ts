import { schedule } from "node-cron";
import type { Log } from "../log.ts";
import type { Jobs, Work } from "./jobs.ts";

/** Wakes all that is due, and says how much that was. */
export async function tick(works: readonly Work[], jobs: Jobs): Promise<number> {
  let woken = 0;
  for (const work of works) {
    const keys = await work.due(Date.now());
    jobs.wake(work.name, keys);
    woken += keys.length;
  }
  return woken;
}

/** Ticks now and every second. Returns what stops it. */
export function startTicks(works: readonly Work[], jobs: Jobs, log: Log): () => Promise<void> {
  let current: Promise<unknown> | null = null;
  let failing = false;

  async function look(): Promise<void> {
    const wanted = works.filter(({ name }) => !jobs.backlogged(name));
    try {
      await tick(wanted, jobs);
      if (failing) log.info("The database is answering again");
      failing = false;
    } catch (err) {
      if (!failing) log.error({ err }, "Could not ask the database for due work. Trying again every second.");
      failing = true;
    }
  }

  const run = (): void => {
    current ??= look().finally(() => {
      current = null;
    });
  };
  // UTC has no hour that repeats or goes missing.
  const task = schedule("* * * * * *", run, { timezone: "UTC", suppressMissedWarning: true });
  run();
  return async () => {
    await task.destroy();
    await current;
  };
}
