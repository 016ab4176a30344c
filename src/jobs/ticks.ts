import { schedule } from "node-cron";
import type { Log } from "../log.ts";
import { SECOND } from "../time.ts";
import type { Jobs, JobType } from "./jobs.ts";

/** A smaller change of the system clock is not worth noticing. */
const STEP_MS = 2 * SECOND;
/** The clock is looked at this long before each tick. */
const LEAD_MS = 10;

/** Wakes all that is due, and says how much that was. */
export async function tick(works: readonly JobType[], jobs: Jobs): Promise<number> {
  let woken = 0;
  for (const work of works) {
    const keys = await work.due(Date.now());
    jobs.wake(work.name, keys);
    woken += keys.length;
  }
  return woken;
}

/** Ticks now and every second, and tells `onSetBack` when the system clock is set back. Returns what stops it. */
export function startTicks(
  works: readonly JobType[],
  jobs: Jobs,
  log: Log,
  onSetBack?: (ms: number) => Promise<void>,
): () => Promise<void> {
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
  // After a step back node-cron would wait for the old time, and after one forward it walks through each second missed.
  const stopWatching = watchClock((stepMs) => {
    void task.stop();
    void task.start();
    if (stepMs < 0) void onSetBack?.(-stepMs);
  });
  run();
  return async () => {
    stopWatching();
    await task.destroy();
    await current;
  };
}

/** Reports each step of the system clock. Waking from sleep is one too. Returns what stops it. */
function watchClock(onStep: (stepMs: number) => void): () => void {
  const offset = (): number => Math.round(Date.now() - performance.now());
  let last = offset();
  let timer: NodeJS.Timeout;
  const look = (): void => {
    const stepMs = offset() - last;
    last += stepMs;
    if (Math.abs(stepMs) > STEP_MS) onStep(stepMs);
    timer = setTimeout(look, SECOND - ((Date.now() + LEAD_MS) % SECOND));
  };
  look();
  return () => clearTimeout(timer);
}
