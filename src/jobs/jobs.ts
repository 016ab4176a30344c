/**
 * One kind of background work. The database says what is due; a job is only a hint to go and look, so a lost or
 * doubled job does no harm.
 */
export interface Work {
  name: string;
  /** How many keys one process works on at once. */
  concurrency: number;
  /** The keys that have work now. Asked at every tick. */
  due(now: number): Promise<string[]>;
  /** Does what is due for one key, and returns soon after `signal` aborts. */
  run(key: string, signal: AbortSignal): Promise<void>;
}

/** Runs at most one job at a time for each name and key. */
export interface Jobs {
  /** Starts taking jobs of this kind in this process. */
  take(work: Work): void;
  /** Hints that these keys have work. Never fails: the next tick would find the work anyway. */
  wake(name: string, keys: readonly string[]): void;
  /** Resolves when no job that this process takes is waiting or running. */
  idle(): Promise<void>;
  /** Takes no more jobs, and waits for the running ones. */
  stop(): Promise<void>;
}
