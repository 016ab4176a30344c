import type { Log } from "../log.ts";

/**
 * One kind of background work. The database says what is due; a job is only a hint to go and look, so a lost or
 * doubled job does no harm.
 */
export interface JobType {
  name: string;
  /** How many keys one process works on at once. */
  concurrency: number;
  /** The keys that have work now. Asked at every tick. */
  due(now: number): Promise<string[]>;
  /** Does what is due for one key, and returns soon after `signal` aborts: at a stop, or when the job has passed on. */
  run(key: string, signal: AbortSignal): Promise<void>;
}

/** Runs at most one job at a time for each name and key. */
export interface Jobs {
  /** Starts taking jobs of this kind in this process. */
  register(work: JobType): void;
  /** Hints that these keys have work. Never fails: the next tick would find the work anyway. */
  wake(name: string, keys: readonly string[]): void;
  /** Whether so many jobs of this kind are waiting that looking for more can be left to a later tick. */
  backlogged(name: string): boolean;
  /** Resolves when no job that this process takes is waiting or running. */
  idle(): Promise<void>;
  /** Takes no more jobs, and waits for the running ones. */
  stop(): Promise<void>;
}

/** Runs one job, and says whether it went well. One that did not is still due, so it needs no retry of its own. */
export async function runJob(work: JobType, key: string, signal: AbortSignal, log: Log): Promise<boolean> {
  try {
    await work.run(key, signal);
    return true;
  } catch (err) {
    log.error({ err, job: work.name, key }, "A job failed and will be tried again");
    return false;
  }
}
