import { schedule } from "node-cron";
import type { Log } from "../log.ts";
import { SECOND } from "../time.ts";
import type { JobKey, Jobs, JobType } from "./jobs.ts";

/** A smaller jump of the system clock is ignored. */
const MIN_CLOCK_JUMP_MS = 2 * SECOND;
/** The clock is compared this long before each tick, so that node-cron is restarted before it acts on a jump. */
const CLOCK_CHECK_LEAD_MS = 10;

export interface Scheduler {
  /** Ticks once more, and resolves when no job is waiting or running. */
  runDueJobs(): Promise<void>;
  stop(): Promise<void>;
}

/** One tick: asks each job type which keys are due, and wakes their jobs. */
export async function tick(types: readonly JobType<JobKey>[], jobs: Jobs): Promise<void> {
  for (const type of types) jobs.wake(type.name, await type.due(Date.now()));
}

/** Runs jobs of these types in this process, and ticks now and every second. */
export function startScheduler(
  types: readonly JobType<JobKey>[],
  jobs: Jobs,
  log: Log,
  onClockSetBack: (ms: number) => Promise<void>,
): Scheduler {
  let running: Promise<void> | null = null;
  let failing = false;

  async function tickAndLog(): Promise<void> {
    try {
      await tick(types, jobs);
      if (failing) log.info("The database is answering again");
      failing = false;
    } catch (err) {
      if (!failing) log.error({ err }, "Could not ask the database for due work. Trying again every second.");
      failing = true;
    }
  }

  function startTick(): void {
    running ??= tickAndLog().finally(() => {
      running = null;
    });
  }

  for (const type of types) jobs.register(type);
  // UTC has no hour that repeats or goes missing.
  const task = schedule("* * * * * *", startTick, { timezone: "UTC", suppressMissedWarning: true });
  // After a jump back node-cron would wait for the old time, and after one forward it walks through each second missed.
  const stopWatching = watchClock((jumpMs) => {
    void task.stop();
    void task.start();
    if (jumpMs < 0) void onClockSetBack(-jumpMs);
  });
  startTick();
  return {
    async runDueJobs() {
      // A tick that is under way may have asked before the caller's last change.
      await running;
      startTick();
      await running;
      await jobs.idle();
    },
    async stop() {
      stopWatching();
      await task.destroy();
      await running;
    },
  };
}

/** Reports each jump of the system clock, including a wake from sleep. Returns the function that stops it. */
function watchClock(onJump: (jumpMs: number) => void): () => void {
  const offset = (): number => Math.round(Date.now() - performance.now());
  let last = offset();
  let timer: NodeJS.Timeout;
  const compare = (): void => {
    const jumpMs = offset() - last;
    last += jumpMs;
    if (Math.abs(jumpMs) > MIN_CLOCK_JUMP_MS) onJump(jumpMs);
    timer = setTimeout(compare, SECOND - ((Date.now() + CLOCK_CHECK_LEAD_MS) % SECOND));
  };
  compare();
  return () => clearTimeout(timer);
}
