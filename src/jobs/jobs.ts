import type { Log } from "../log.ts";

/**
 * One kind of background work. A job is a type's name and a key, such as a host name or a channel id. The database
 * records what is due and a job only prompts `run` to query it, so a lost or duplicate job does no harm.
 */
export interface JobType {
  name: string;
  /** How many keys one process works on at once. */
  concurrency: number;
  /** The keys that have work now. Called at every tick, once a second (see ticks.ts). */
  due(now: number): Promise<string[]>;
  /**
   * Does what is due for one key. Must return soon after `signal` aborts: at shutdown, or when the job's lock is lost.
   */
  run(key: string, signal: AbortSignal): Promise<void>;
}

/** Runs at most one job at a time for each name and key. */
export interface Jobs {
  /** Starts running jobs of this type in this process. */
  register(type: JobType): void;
  /** Queues a job for each key. Never fails: if a job is lost, the next tick finds the work through `due`. */
  wake(name: string, keys: readonly string[]): void;
  /** Whether so many jobs of this type are queued that a tick should skip its `due` query. */
  backlogged(name: string): boolean;
  /** Resolves when no job of a type registered in this process is queued or running. */
  idle(): Promise<void>;
  /** Starts no more jobs, aborts the signals of the running ones, and waits for those to end. */
  stop(): Promise<void>;
}

/** Runs one job and returns whether it succeeded. A failed job's work stays due, so the next tick retries it. */
export async function runJob(type: JobType, key: string, signal: AbortSignal, log: Log): Promise<boolean> {
  try {
    await type.run(key, signal);
    return true;
  } catch (err) {
    log.error({ err, job: type.name, key }, "A job failed and will be tried again");
    return false;
  }
}
