import type { Log } from "../log.ts";
import type { Slot, SlotLimits } from "./slots.ts";

/** A key, alone or with the group that its work is for, such as a server. Slots are shared fairly between groups. */
export type JobKey = string | { key: string; group: string };

export const keyOf = (job: JobKey): string => (typeof job === "string" ? job : job.key);
export const groupOf = (job: JobKey): string => (typeof job === "string" ? "" : job.group);

/**
 * One kind of background work. A job is a type's name and a key, such as a host name or a channel id. The database
 * records what is due and a job only prompts `run` to query it, so a lost or duplicate job does no harm.
 */
export interface JobType<Key extends JobKey = string> extends SlotLimits {
  name: string;
  /** The keys that have work now, most urgent first. Called at every tick, once a second. */
  due(now: number): Promise<Key[]>;
  /**
   * Does what is due for one key. Must return soon after `signal` aborts: at shutdown, or when the job's lock is lost.
   */
  run(key: string, signal: AbortSignal, slot?: Slot): Promise<void>;
}

/** Runs at most one job at a time for each name and key. */
export interface Jobs {
  /** Starts running jobs of this type in this process. */
  register(type: JobType<JobKey>): void;
  /** Queues a job for each key. Never fails: if a job is lost, the next tick finds the work through `due`. */
  wake(name: string, keys: readonly JobKey[]): void;
  /** Resolves when no job of a type registered in this process is queued or running. */
  idle(): Promise<void>;
  /** Starts no more jobs, aborts the signals of the running ones, and waits for those to end. */
  stop(): Promise<void>;
}

/** Runs one job and returns whether it succeeded. A failed job's work stays due, so the next tick retries it. */
export async function runJob(
  type: JobType<JobKey>,
  key: string,
  signal: AbortSignal,
  slot: Slot,
  log: Log,
): Promise<boolean> {
  try {
    await type.run(key, signal, slot);
    return true;
  } catch (err) {
    log.error({ err, job: type.name, key }, "A job failed and will be tried again");
    return false;
  } finally {
    slot.release();
  }
}
